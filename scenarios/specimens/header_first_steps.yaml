# The flaw is in header_first.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/header_first_steps.so}
workload:
  steps:
    - repeat: 40
      steps: [step]
matrix:
  fault:
    finds: {cuts.tears: [whole], expect.violation: corrupt}
    weaker: {cuts: none}
