# The flaw is in torn_record.c.
flash: {pages: 2, page_size: 1KiB, write_unit: 4}
store: {plugin: ../../build/specimens/torn_record.so}
workload:
  steps:
    - repeat: 500
      steps:
        - set: {key: 0..7, size: 4..16}
matrix:
  fault:
    finds: {cuts.tears: [prefix], expect.violation: corrupt}
    weaker: {cuts.tears: [whole]}
