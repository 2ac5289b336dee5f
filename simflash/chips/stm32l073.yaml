name: stm32l073
summary: ST STM32L073, internal flash, which erases to zero
source: ST's STM32L073 datasheet and HAL
pages: 8
page_size: 128
write_unit: 4
burst: 4
erased_value: 0x00
max_writes: 1
ecc: true
endurance: 10000
program_time: {typical: 3.28ms, max: 3.94ms}
erase_time: {typical: 3.28ms, max: 3.94ms}
current: {typical: 0.5mA, max: 0.7mA}
# The supply ranges from 1.65 V; no typical figure is given.
voltage: {max: 3.6V}
