# The flaw is in ecc_fault.c.
flash: {pages: 2, page_size: 256, write_unit: 8, max_writes: 1}
store: {plugin: ../../build/specimens/ecc_fault.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
    - repeat: 40
      mix:
        - {weight: 5, set: {key: 0..3, size: 4..16}}
        - {weight: 1, remove: {key: 0..3}}
matrix:
  fault:
    finds: {flash.ecc: true, cuts.tears: [prefix], expect.violation: unmountable}
    weaker: {cuts.tears: [prefix, bits, reverse, scatter, zeroing]}
