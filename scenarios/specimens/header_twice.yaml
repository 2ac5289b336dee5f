# The flaw is in header_twice.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/header_twice.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
    - repeat: 40
      mix:
        - {weight: 5, set: {key: 0..3, size: 4..16}}
        - {weight: 1, remove: {key: 0..3}}
matrix:
  fault:
    finds: {flash.max_writes: 1, cuts: none, expect.violation: rule}
    weaker: {flash.max_writes: 2, cuts.tears: [prefix, bits, reverse, scatter, zeroing]}
