# The flaw is in half_tag.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/half_tag.so}
workload:
  steps:
    - fill: {keys: 0..3, size: 8}
    - repeat: 40
      mix:
        - {weight: 5, set: {key: 0..3, size: 4..16}}
        - {weight: 1, remove: {key: 0..3}}
matrix:
  fault:
    finds: {cuts.tears: [prefix], expect.violation: unmountable}
    weaker: {cuts.tears: [whole]}
