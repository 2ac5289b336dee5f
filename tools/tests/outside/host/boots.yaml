flash: {pages: 1, page_size: 256}
store: {plugin: ./counter.so}
workload:
  steps:
    - repeat: 10
      steps: [step]
cuts: {tears: [prefix, bits], after: 2}
