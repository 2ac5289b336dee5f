name: stm32l476
description: ST STM32L476, internal flash
source: ST's STM32L476 datasheet
page_size: 2KiB
write_unit: 8
burst: 8
erased_value: 0xFF
max_writes: 1
zero_overwrite: true
ecc: true
endurance: 10000
program_bytes: 8
program_us: {typical: 81.69, max: 90.76}
erase_ms: {typical: 22.02, max: 24.47}
current_ma: {typical: 3.4}
supply_v: {min: 1.71, max: 3.6}
second_hand: [zero_overwrite]
