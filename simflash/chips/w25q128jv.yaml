name: w25q128jv
summary: Winbond W25Q128JV, SPI NOR
source: Winbond W25Q128JV datasheet, revision D
pages: 8
page_size: 4KiB
write_unit: 1
burst: 256
erased_value: 0xFF
ecc: false
endurance: 100000
program_time: {typical: 700us, max: 3000us}
erase_time: {typical: 45ms, max: 400ms}
current: {typical: 20mA, max: 25mA}
# The read current is given at 50 MHz, where one data line moves a byte in 160 ns.
read_time: {typical: 160ns}
read_current: {typical: 15mA}
# The supply ranges from 2.7 V; no typical figure is given.
voltage: {max: 3.6V}
