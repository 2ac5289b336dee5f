# The flaw is in silent_rot.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/silent_rot.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
    - repeat: 40
      mix:
        - {weight: 5, set: {key: 0..3, size: 4..16}}
        - {weight: 1, remove: {key: 0..3}}
matrix:
  fault:
    finds: {flash.bit_rot: 200, cuts.tears: [whole], expect.violation: corrupt}
    weaker: {cuts.tears: [prefix]}
