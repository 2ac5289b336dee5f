# The guide's store is sound, so any violation here is a false alarm.
flash: {pages: 2, page_size: 256}
store: {plugin: ../../build/guide/map.so}
workload:
  steps:
    - fill: {keys: 0..2, size: 8}
    - repeat: 24
      mix:
        - {weight: 5, set: {key: 0..2, size: 0..16}}
        - {weight: 1, remove: {key: 0..2}}
        - {weight: 1, reboot: {}}
cuts:
  tears: [whole, prefix, bits, reverse, scatter, zeroing]
  soak: 2000
  errors: true
matrix:
  flash.chip: [nrf52840, stm32l476, stm32h743, stm32l073, w25q128jv]
  case:
    map: {cuts.depth: 1}
    twice:
      cuts: {depth: 2, sample: 100000}
    queue:
      store.plugin: ../../build/guide/queue.so
      workload.steps:
        - push: {size: 8}
        - repeat: 12
          steps: [{push: {size: 0..16}}, pop]
    steps:
      store.plugin: ../../build/guide/steps.so
      workload.steps: [{repeat: 30, steps: [step]}]
