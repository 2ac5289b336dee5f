name: stm32g071
summary: ST STM32G071, internal flash
source: ST DS12232
pages: 8
page_size: 2KiB
write_unit: 8
burst: 8
erased_value: 0xFF
max_writes: 1
# An erratum makes it unsafe to program zeros over a written unit.
zero_overwrite: false
ecc: true
endurance: 10000
program_time: {typical: 85us, max: 125us}
erase_time: {typical: 22ms, max: 40ms}
current: {typical: 3mA}
# The supply ranges from 1.7 V; no typical figure is given.
voltage: {max: 3.6V}
second_hand: [zero_overwrite]
