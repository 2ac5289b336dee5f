# The flaw is in full_removal.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/full_removal.so, fills: true}
workload:
  steps:
    - fill: {keys: 0..15, size: 8}
    - remove: {key: 0}
matrix:
  fault:
    finds: {cuts: none, expect.violation: stuck}
    weaker: {flash.page_size: 1KiB, cuts: none}
