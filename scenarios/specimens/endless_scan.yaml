# The flaw is in endless_scan.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/endless_scan.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
matrix:
  fault:
    finds: {cuts.tears: [prefix], expect.violation: hang}
    weaker: {cuts.tears: [whole]}
