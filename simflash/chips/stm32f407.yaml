name: stm32f407
description: ST STM32F407, internal flash at x32 parallelism
source: ST DS8626 and RM0090
layout:
  - {pages: 4, page_size: 16KiB, erase_ms: {typical: 250, max: 500}}
  - {pages: 1, page_size: 64KiB, erase_ms: {typical: 550, max: 1100}}
  - {pages: 7, page_size: 128KiB, erase_ms: {typical: 1000, max: 2000}}
write_unit: 4
burst: 4
erased_value: 0xFF
ecc: false
endurance: 10000
program_bytes: 4
program_us: {typical: 16, max: 100}
current_ma: {typical: 12}
supply_v: {typical: 3.3}
second_hand: [ecc]
