/* Start-up, reset and semihosting for a Cortex-M0. */
    .syntax unified
    .thumb

    .equ SYS_WRITE0, 0x04
    .equ SYS_EXIT_EXTENDED, 0x20
    .equ APPLICATION_EXIT, 0x20026
    .equ AIRCR, 0xE000ED0C
    .equ SYSRESETREQ, 0x05FA0004

    .section .vectors, "a"
    .word stack_top, start, fault, fault

    .text
    .global start, board_print, board_exit, board_reset

    .thumb_func
start:
    ldr r0, =data_start
    ldr r1, =data_image
    ldr r2, =data_size
    bl memcpy
    ldr r0, =bss_start
    movs r1, #0
    ldr r2, =bss_size
    bl memset
    bl main
    b board_exit

    .thumb_func
fault:
    ldr r0, =fault_text
    bl board_print
    movs r0, #2

    .thumb_func
board_exit:
    movs r1, r0
    ldr r0, =APPLICATION_EXIT
    push {r0, r1}
    movs r0, #SYS_EXIT_EXTENDED
    mov r1, sp
    bkpt 0xAB
    b .

    .thumb_func
board_print:
    movs r1, r0
    movs r0, #SYS_WRITE0
    bkpt 0xAB
    bx lr

    .thumb_func
board_reset:
    ldr r0, =AIRCR
    ldr r1, =SYSRESETREQ
    dsb
    str r1, [r0]
    dsb
    b .

    .section .rodata
fault_text:
    .asciz "hard fault\n"
