# Which store, and how many pages, for ten years of one setting saved every minute?
name: sizing
flash: {chip: nrf52840}
workload:
  seed: 1
  steps:
    - fill: {keys: 0..31, size: 32}
    - repeat: 20000
      steps:
        - set: {key: 0..31, size: 4..64}
cuts: none
duty: {changes_per_day: 1440, boots_per_day: 4}
matrix:
  store.kind: [map, records, fdb]
  flash.pages: [2, 4, 6, 8, 12, 16]
