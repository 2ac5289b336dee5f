name: stm32h743
description: ST STM32H743, internal flash at x64 parallelism
source: ST's STM32H743 datasheet; Zephyr issue 33140
page_size: 128KiB
write_unit: 32
burst: 32
erased_value: 0xFF
max_writes: 1
ecc: true
endurance: 10000
program_bytes: 32
program_us: {typical: 100, max: 200}
erase_ms: {typical: 1000, max: 2000}
current_ma: {typical: 35}
supply_v: {min: 1.8, max: 3.6}
second_hand: [max_writes]
