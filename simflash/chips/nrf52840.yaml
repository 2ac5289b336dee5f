name: nrf52840
description: Nordic nRF52840, internal flash
source: Nordic DevZone 45313 and 45676; Zephyr PR 19720
page_size: 4KiB
write_unit: 4
burst: 4
erased_value: 0xFF
max_writes: 2
ecc: false
endurance: 10000
program_bytes: 4
program_us: {max: 41}
erase_ms: {max: 85}
current_ma: {typical: 4}
second_hand: [ecc, endurance, program_us, erase_ms, current_ma]
