name: stm32g071
description: ST STM32G071, internal flash
source: ST DS12232
page_size: 2KiB
write_unit: 8
burst: 8
erased_value: 0xFF
max_writes: 1
# An erratum makes it unsafe to program zeros over a written unit.
zero_overwrite: false
ecc: true
endurance: 10000
program_bytes: 8
program_us: {typical: 85, max: 125}
erase_ms: {typical: 22, max: 40}
current_ma: {typical: 3}
supply_v: {min: 1.7, max: 3.6}
second_hand: [zero_overwrite]
