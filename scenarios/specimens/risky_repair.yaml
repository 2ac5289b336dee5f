# The flaw is in risky_repair.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/risky_repair.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
matrix:
  fault:
    finds: {cuts.depth: 2, cuts.tears: [prefix], expect.violation: lost}
    weaker: {cuts.tears: [prefix, bits, reverse, scatter, zeroing]}
