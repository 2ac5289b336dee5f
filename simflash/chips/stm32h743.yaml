name: stm32h743
summary: ST STM32H743, internal flash at x64 parallelism
source: ST's STM32H743 datasheet; Zephyr issue 33140
pages: 8
page_size: 128KiB
write_unit: 32
burst: 32
erased_value: 0xFF
max_writes: 1
ecc: true
endurance: 10000
program_time: {typical: 100us, max: 200us}
erase_time: {typical: 1000ms, max: 2000ms}
current: {typical: 35mA}
# The supply ranges from 1.8 V; no typical figure is given.
voltage: {max: 3.6V}
second_hand: [max_writes]
