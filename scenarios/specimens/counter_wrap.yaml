# The flaw is in counter_wrap.c.
flash: {pages: 3, page_size: 256, write_unit: 1}
store: {plugin: ../../build/specimens/counter_wrap.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
    - repeat: 40
      mix:
        - {weight: 5, set: {key: 0..3, size: 4..16}}
        - {weight: 1, remove: {key: 0..3}}
matrix:
  fault:
    finds: {cuts.soak: 5000, cuts.depth: 0, expect.violation: lost}
    weaker: {cuts.depth: 2, cuts.tears: [whole]}
