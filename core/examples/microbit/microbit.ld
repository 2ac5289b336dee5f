/* The nRF51822 of a BBC micro:bit: 256 KiB of flash, and 16 KiB of RAM. */
MEMORY {
    CODE (rx)   : ORIGIN = 0x00000000, LENGTH = 224K
    STORAGE (r) : ORIGIN = 0x00038000, LENGTH = 32K
    STACK (rw)  : ORIGIN = 0x20000000, LENGTH = 2K /* first, so that an overflow faults */
    RAM (rw)    : ORIGIN = 0x20000800, LENGTH = 13K
    KEPT (rw)   : ORIGIN = 0x20003C00, LENGTH = 1K
}

ENTRY(start)

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .data : { *(.data*) } > RAM AT > CODE
    .bss : { *(.bss*) *(COMMON) } > RAM
}

data_start = ADDR(.data);
data_image = LOADADDR(.data);
data_size = SIZEOF(.data);
bss_start = ADDR(.bss);
bss_size = SIZEOF(.bss);
stack_top = ORIGIN(STACK) + LENGTH(STACK);

/* These are in no section, so that neither a loader nor a reset clears them. */
board_storage = ORIGIN(STORAGE);
ledger = ORIGIN(KEPT);
