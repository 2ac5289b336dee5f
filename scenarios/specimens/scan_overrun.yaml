# The flaw is in scan_overrun.c.
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {plugin: ../../build/specimens/scan_overrun.so}
workload:
  steps:
    - repeat: 40
      steps:
        - set: {key: 0, size: 8}
        - reboot
matrix:
  fault:
    finds: {cuts: none, expect.violation: rule}
    weaker: {flash.pages: 3, cuts: none}
