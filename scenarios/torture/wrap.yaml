# Each counter across its edge. edges/make.py writes the images that start just short of one.
name: wrap
flash: {chip: nrf52840, pages: 4, page_size: 256, reprogram_firms: false}
cuts: {tears: all, errors: true}

x-map: &map
  store: {kind: map}
  workload.steps: [{repeat: 40, set: {key: 0..5, size: 4..40}}]
x-fcb: &fcb
  store: {kind: fcb, options: {overwrite: true}, keeps: 4}
  workload.steps: [{repeat: 40, push: {size: 4..40}}]

matrix:
  tier:
    quick: {}
    long: {workload.seed: 2, cuts: {depth: 2, sample: 60000}}
  counter:
    map-sequence-15: {<<: *map, flash.image: edges/map-15.bin}
    map-sequence-16: {<<: *map, flash.image: edges/map-16.bin}
    map-sequence-31: {<<: *map, flash.image: edges/map-31.bin}
    fcb-sequence-15: {<<: *fcb, flash.image: edges/fcb-15.bin}
    fcb-sequence-16: {<<: *fcb, flash.image: edges/fcb-16.bin}
    fcb-sequence-31: {<<: *fcb, flash.image: edges/fcb-31.bin}
    version:
      store: {kind: records}
      flash.image: edges/version.bin
      workload.steps: [{repeat: 20, set: {key: 0, size: 4..40}}]
    # These two cross 2^31. They never wrap: core/tests has their refusal at the end.
    epoch:
      store: {kind: records}
      flash.image: edges/epoch.bin
      workload.steps:
        - set: {key: 9, size: 8, immortal: true}
        - {repeat: 2, steps: [{fill: {keys: 0..5, size: 8}}, factory_reset]}
    id:
      store: {kind: fdb}
      flash.image: edges/id.bin
      workload.steps: [{repeat: 10, steps: [{set: {key: 0..3, size: 40}}, {remove: {key: 0..3}}]}]
