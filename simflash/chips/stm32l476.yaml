name: stm32l476
summary: ST STM32L476, internal flash
source: ST's STM32L476 datasheet
pages: 8
page_size: 2KiB
write_unit: 8
burst: 8
erased_value: 0xFF
max_writes: 1
zero_overwrite: true
ecc: true
endurance: 10000
program_time: {typical: 81.69us, max: 90.76us}
erase_time: {typical: 22.02ms, max: 24.47ms}
current: {typical: 3.4mA}
# The supply ranges from 1.71 V; no typical figure is given.
voltage: {max: 3.6V}
second_hand: [zero_overwrite]
