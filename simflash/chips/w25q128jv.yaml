name: w25q128jv
description: Winbond W25Q128JV, SPI NOR
source: Winbond W25Q128JV datasheet, revision D
page_size: 4KiB
write_unit: 1
burst: 256
erased_value: 0xFF
ecc: false
endurance: 100000
program_bytes: 256
program_us: {typical: 700, max: 3000}
erase_ms: {typical: 45, max: 400}
current_ma: {typical: 20, max: 25}
# The read current is given at 50 MHz, where one data line moves a byte in 160 ns.
read_ns_per_byte: {typical: 160}
read_current_ma: {typical: 15}
supply_v: {min: 2.7, max: 3.6}
