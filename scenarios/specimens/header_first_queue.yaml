# The flaw is in header_first.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/header_first_queue.so}
workload:
  steps:
    - repeat: 4
      steps:
        - push: {size: 8}
    - repeat: 20
      steps:
        - push: {size: 4..16}
        - pop
matrix:
  fault:
    finds: {cuts.tears: [whole], expect.violation: lost}
    weaker: {cuts: none}
