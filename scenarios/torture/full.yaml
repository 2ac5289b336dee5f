# Stores that are full, and records as large as a block takes.
name: full
flash: {pages: 4, page_size: 256, reprogram_firms: false}
cuts: {tears: all, errors: true, soak: 1500}

x-keys: &keys
  - fill: {keys: 0..29, size: 8..24}
  - repeat: 30
    mix:
      - {weight: 6, set: {key: 0..29, size: 4..24}}
      - {weight: 3, remove: {key: 0..29}}
      - {weight: 1, reboot: {}}
x-entries: &entries
  - {repeat: 30, push: {size: 8..24}}
  - repeat: 30
    mix:
      - {weight: 5, push: {size: 0..24}}
      - {weight: 4, pop: {}}
      - {weight: 1, reboot: {}}
# A block of 256 bytes has 176 for records on these chips. One more byte would be refused.
x-largest-value: &largest-value
  - repeat: 4
    steps: [{set: {key: 0, size: 165}}, {set: {key: 0, size: 165}}, reboot, {remove: {key: 0}}]
x-largest-entry: &largest-entry
  - repeat: 4
    steps: [{push: {size: 134}}, reboot, pop]

matrix:
  tier:
    quick: {}
    long: {workload.seed: 2, cuts: {soak: 20000, depth: 2, sample: 60000}}
  flash.chip: [stm32l476, nrf52840]
  case:
    map: {store: {kind: map, fills: true}, workload.steps: *keys}
    map-two-pages: {store: {kind: map, fills: true}, flash.pages: 2, workload.steps: *keys}
    records: {store: {kind: records, fills: true}, workload.steps: *keys}
    fdb: {store: {kind: fdb, fills: true}, workload.steps: *keys}
    queue: {store: {kind: queue, fills: true}, workload.steps: *entries}
    queue-two-pages: {store: {kind: queue, fills: true}, flash.pages: 2, workload.steps: *entries}
    spill: {store: {kind: spill, fills: true, options: {boot: keep}}, workload.steps: *entries}
    spill-capped: {store: {kind: spill, fills: true, options: {byte_cap: 100}}, workload.steps: *entries}
    fcb:
      store: {kind: fcb, fills: true, options: {scratch: 1}}
      workload.steps:
        - repeat: 3
          steps: [{repeat: 12, push: {size: 8..24}}, {repeat: 8, push: {size: 24, reserve: true}}, reboot, rotate, rotate]
    map-widest-unit: # these pages are too small for its marks, so two make a block
      store: {kind: map}
      flash: {write_unit: 32, burst: 32}
      workload.steps: [{repeat: 6, set: {key: 0..1, size: 8}}]
    map-largest: {store: {kind: map}, flash: {pages: 2, write_unit: 8}, workload.steps: *largest-value}
    records-largest:
      store: {kind: records}
      flash: {pages: 3, write_unit: 8}
      workload.steps: [{repeat: 4, steps: [{set: {key: 0, size: 154}}, {set: {key: 0, size: 154}}, reboot, factory_reset]}]
    fdb-largest:
      store: {kind: fdb}
      flash: {pages: 10}
      workload.steps: [{repeat: 2, steps: [{set: {key: 0, size: 1020}}, reboot]}]
    queue-largest: {store: {kind: queue, fills: true}, flash.write_unit: 8, workload.steps: *largest-entry}
    fcb-largest:
      store: {kind: fcb, options: {overwrite: true}, keeps: 1}
      flash.write_unit: 8
      workload.steps: [{repeat: 3, steps: [{push: {size: 166}}, {push: {size: 165}}, reboot]}]
    spill-largest:
      store: {kind: spill, fills: true, options: {boot: keep, max_frame: 132}}
      flash.write_unit: 8
      workload.steps: [{repeat: 4, steps: [{push: {size: 132}}, reboot, pop]}]
  exclude:
    - {tier: quick, flash.chip: nrf52840}
