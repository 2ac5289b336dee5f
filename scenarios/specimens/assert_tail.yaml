# The flaw is in assert_tail.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/assert_tail.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
matrix:
  fault:
    finds: {cuts.tears: [prefix], expect.violation: crash}
    weaker: {cuts.tears: [whole]}
