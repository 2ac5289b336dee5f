name: stm32f407
summary: ST STM32F407, internal flash at x32 parallelism
source: ST DS8626 and RM0090
pages: 6
layout:
  - {pages: 4, page_size: 16KiB, erase_time: {typical: 250ms, max: 500ms}}
  - {pages: 1, page_size: 64KiB, erase_time: {typical: 550ms, max: 1100ms}}
  - {pages: 7, page_size: 128KiB, erase_time: {typical: 1000ms, max: 2000ms}}
write_unit: 4
burst: 4
erased_value: 0xFF
ecc: false
endurance: 10000
program_time: {typical: 16us, max: 100us}
current: {typical: 12mA}
voltage: 3.3V
second_hand: [ecc]
