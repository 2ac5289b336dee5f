name: every key
description: Each key of each section, for the schema's test and as a seed for the fuzzer.
x-value: &value {size: 4 .. 0x40}
flash:
  chip: nRF52840
  source: a datasheet
  layout:
    - {pages: 4, page_size: 1 KiB, erase_time: {typical: 20ms, max: 40 ms}}
    - {page_size: 0x800}
  pages: "8"
  write_unit: 4
  burst: 8
  erased_value: 0x00
  max_writes: unlimited
  zero_overwrite: no
  ecc: off
  reprogram_firms: "true"
  endurance: 10_000
  program_time: 41us
  read_time: unknown
  current: {max: 4mA}
  read_current: 1.5 mA
  voltage: 3.3V
  second_hand: [endurance]
  wear_out: yes
  bit_rot: 2
store: {kind: Map, options: {cache: none}, fills: false}
workload:
  seed: 7
  until: end
  steps:
    - fill: {keys: 0..3, <<: *value}
    - set: {key: 1, text: hello}
    - set: {key: 2, hex: de ad}
    - repeat: 5
      mix:
        - {weight: 0.5, get: {key: 0..3}}
        - {weight: 2, steps: [remove: {key: 1}, reboot]}
        - batch: [set: {key: 1, size: 0}, remove: {key: 2}]
    - {repeat: 2, maintain: {}}
    - sync
cuts: {tears: [Prefix, bits], depth: 1, after: auto, soak: 10, errors: on, sample: 5%}
duty: {changes_per_day: 1e3, boots_per_day: 0.5}
expect:
  min_years: 10
  min_changes_per_erase: 100
  max_wear_spread: 1.5
  max_write_amplification: 3
  max_erase_amplification: 4
  max_stall: 200ms
  max_mount_time: 1 s
  violation: none
