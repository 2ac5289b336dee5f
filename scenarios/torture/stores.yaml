# Every store, with every verb that writes, on every chip and under every fault.
name: stores
flash: {reprogram_firms: false}
cuts: {tears: all}

x-counter: &counter {steps: [{repeat: 4, set: {key: 1, size: 4}}]}
x-frames: &frames {steps: [{repeat: 4, push: {size: 8}}, {drain: {count: 5}}]}
x-queue: &queue
  - repeat: 1
    mix:
      - {weight: 8, steps: [{push: {size: 0..40}}, {push: {size: 0..40}}, pop, pop]}
      - {<<: *frames, weight: 2}
      - {weight: 2, push: {size: 1..20}}
      - {weight: 1, steps: [{push: {hex: ffffffffffffffffffffffffffffffff}}, {push: {hex: "000000000000000000000000"}}, drain]}
      - {weight: 2, reboot: {}}
      - {weight: 1, maintain: {}}

matrix:
  tier:
    quick: {}
    long: {workload.seed: 2}
  store:
    map:
      store: {kind: map}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 12, steps: [{repeat: 2, set: {key: 0..5, size: 0..40}}]}
            - {<<: *counter, weight: 3}
            - {weight: 4, batch: [{set: {key: 0..2, size: 8}}, {remove: {key: 3}}, {set: {key: 4..5, size: 0..20}}]}
            - {weight: 1, set: {key: 2, hex: ffffffffffffffffffffffffffffffff}}
            - {weight: 3, remove: {key: 0..5}}
            - {weight: 1, clear: {}}
            - {weight: 3, reboot: {}}
            - {weight: 1, maintain: {}}
    records:
      store: {kind: records}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 12, set: {key: 0..5, size: 0..40}}
            - {<<: *counter, weight: 3}
            - {weight: 3, set: {key: 0..2, size: 8, immortal: true}}
            - {weight: 4, queued: [{set: {key: 0..2, size: 8}}, {remove: {key: 3}}, {set: {key: 4..5, size: 0..20}}]}
            - {weight: 1, steps: [{repeat: 2, set: {key: 2, text: the same}}]}
            - {weight: 3, remove: {key: 0..5}}
            - {weight: 2, factory_reset: {}}
            - {weight: 3, reboot: {}}
            - {weight: 1, maintain: {}}
    fdb:
      store: {kind: fdb}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 24, set: {key: 0..1, size: 0..30}}
            - {weight: 16, set: {key: 2..3, size: 0..30, parent: 0..1}}
            - {weight: 10, set: {key: 4, size: 0..30, parent: 2..3}}
            - {<<: *counter, weight: 4}
            - {weight: 8, remove: {key: 0..4}}
            - {weight: 6, reboot: {}}
            - {weight: 1, maintain: {}}
    queue:
      store: {kind: queue}
      workload.steps: *queue
    queue-overwrite:
      store: {kind: queue, options: {overwrite: true}, keeps: 3}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 20, steps: [{repeat: 2, push: {size: 0..40}}]}
            - {weight: 4, steps: [{repeat: 4, push: {size: 8}}]}
            - {weight: 4, pop: {}}
            - {weight: 3, reboot: {}}
            - {weight: 1, clear: {}}
    fcb:
      store: {kind: fcb, fills: true}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 24, steps: [{repeat: 2, push: {size: 0..40}}]}
            - {weight: 4, steps: [{repeat: 4, push: {size: 8}}]}
            - {weight: 3, abandon: {size: 0..150}}
            - {weight: 3, rotate: {at_most: 100000}}
            - {weight: 1, clear: {}}
            - {weight: 3, reboot: {}}
            - {weight: 1, maintain: {}}
    fcb-scratch:
      store: {kind: fcb, options: {overwrite: true, scratch: 1}, keeps: 3}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 6, steps: [{repeat: 2, push: {size: 0..40}}]}
            - {weight: 2, steps: [{repeat: 2, push: {size: 20..40, reserve: true}}]}
            - {weight: 1, reboot: {}}
    spill-wipe:
      store: {kind: spill}
      workload.steps:
        - repeat: 1
          mix:
            - {weight: 6, steps: [{repeat: 3, push: {size: 0..40}}, {relay: {size: 8}}]}
            - {weight: 3, steps: [{repeat: 2, push: {size: 0..40}}, reboot]}
            - {<<: *frames, weight: 2}
    spill-keep:
      store: {kind: spill, options: {boot: keep}}
      workload.steps: *queue

  # Each workload is long enough to go round its region.
  flash:
    nrf52840: {flash: {chip: nrf52840, pages: 3}, workload.steps.0.repeat: 220}
    nrf52840-short: {flash: {chip: nrf52840, pages: 2}, workload.steps.0.repeat: 130}
    w25q128jv: {flash: {chip: w25q128jv, pages: 2}, workload.steps.0.repeat: 130}
    stm32l476: {flash: {chip: stm32l476, pages: 3}, workload.steps.0.repeat: 90}
    stm32g071: {flash: {chip: stm32g071, pages: 2}, workload.steps.0.repeat: 70}
    stm32l073: {flash: {chip: stm32l073, pages: 16}, workload.steps.0.repeat: 40}
    stm32f407-shrunk:
      flash: {chip: stm32f407, layout: [{pages: 4, page_size: 128}, {pages: 1, page_size: 512}, {pages: 2, page_size: 1KiB}]}
      workload.steps.0.repeat: 60
    stm32h743-shrunk: {flash: {chip: stm32h743, pages: 3, page_size: 1KiB}, workload.steps.0.repeat: 20}
    stm32f407: {flash: {chip: stm32f407, pages: 7}, workload.steps.0.repeat: 7000, cuts.sample: 2000}
    stm32h743: {flash: {chip: stm32h743, pages: 2}, workload.steps.0.repeat: 2000, cuts.sample: 4000}
    # Small pages make every few changes open a block.
    nrf52840-small: {flash: {chip: nrf52840, pages: 5, page_size: 512}, workload.steps.0.repeat: 70}
    stm32l476-small: {flash: {chip: stm32l476, pages: 3, page_size: 512}, workload.steps.0.repeat: 30}
    w25q128jv-small: {flash: {chip: w25q128jv, pages: 2, page_size: 512}, workload.steps.0.repeat: 30}

  fault:
    sweep: {cuts.errors: true}
    no-cache: {store.options.cache: none, flash.reprogram_firms: true, cuts: {errors: true, tears: [prefix, unstable]}}
    depth-2: {cuts: {depth: 2, sample: 10000}}
    depth-2-long: {cuts: {depth: 2, sample: 200000}}
    depth-3-long: {cuts: {depth: 3, sample: 50000, tears: [bits, unstable]}}
    soak: {cuts: {depth: 0, soak: 4000}}
    soak-long: {cuts: {depth: 0, soak: 60000}}
    wear-out: {flash: {wear_out: true, endurance: 2}, cuts: {sample: 3000, soak: 500}}
    bit-rot: {flash.bit_rot: 3, cuts: {sample: 3000}}

  exclude:
    - {tier: quick, flash: [nrf52840, stm32f407, stm32h743]}
    - {tier: long, flash: nrf52840-short}
    - {tier: quick, flash: [stm32l073, nrf52840-small], fault: no-cache}
    - {tier: quick, fault: [depth-2-long, depth-3-long, soak-long]}
    - tier: quick
      store: [queue-overwrite, spill-wipe]
      flash: [nrf52840-short, w25q128jv, stm32l476, stm32g071]
    - {tier: long, fault: [depth-2, soak]}
    - tier: quick
      flash: [stm32f407-shrunk, stm32h743-shrunk]
      fault: [no-cache, depth-2, wear-out, bit-rot]
    - flash: [nrf52840, nrf52840-short, w25q128jv, stm32l476, stm32g071, stm32f407, stm32h743]
      fault: [no-cache, depth-2, depth-2-long, depth-3-long, soak, soak-long, wear-out, bit-rot]
    # A rotation must leave a sector of entries, besides the free one and the scratch one.
    - store: fcb-scratch
      flash: [nrf52840, nrf52840-short, w25q128jv, stm32l476, stm32g071, stm32f407-shrunk,
              stm32h743-shrunk, stm32f407, stm32h743, stm32l476-small, w25q128jv-small]
    - {store: fcb-scratch, fault: wear-out}
