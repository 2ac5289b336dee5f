flash: {pages: 8, page_size: 4K}
workload: {steps: [{repeat: 3, push: {size: 24}}]}
cuts: none
matrix:
  flash: {write_unit: [1, 8]}
  workload.seed: 1..2
  use:
    queue: {store.kind: queue, workload.steps: [push: {size: 1}, pop, walk]}
    fcb:
      store: {kind: fcb, options: {overwrite: yes}, keeps: 2}
      workload: {steps: [push: {size: 1}, abandon: {size: 2}, rotate: {at_most: 9}]}
    spill: {store.kind: spill, workload.steps: [push: {size: 1}, drain: {count: 1}, relay: {size: 2}]}
  exclude:
    - {use: [fcb, spill], flash.write_unit: 8}
