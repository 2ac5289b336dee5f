name: nrf52840
summary: Nordic nRF52840, internal flash
source: Nordic DevZone 45313 and 45676; Zephyr PR 19720
pages: 8
page_size: 4KiB
write_unit: 4
burst: 4
erased_value: 0xFF
max_writes: 2
ecc: false
endurance: 10000
program_time: {max: 41us}
erase_time: {max: 85ms}
current: {typical: 4mA}
second_hand: [ecc, endurance, program_time, erase_time, current]
