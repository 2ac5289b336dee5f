name: stm32l073
description: ST STM32L073, internal flash, which erases to zero
source: ST's STM32L073 datasheet and HAL
page_size: 128
write_unit: 4
burst: 4
erased_value: 0x00
max_writes: 1
ecc: true
endurance: 10000
program_bytes: 4
program_us: {typical: 3280, max: 3940}
erase_ms: {typical: 3.28, max: 3.94}
current_ma: {typical: 0.5, max: 0.7}
supply_v: {min: 1.65, max: 3.6}
