# Round figures for paper_store.c, which the tests copy beside this file.
name: paper
flash:
  pages: 4
  page_size: 512
  write_unit: 8
  endurance: 10000
  program_time: {typical: 100us, max: 200us}
  erase_time: {typical: 20ms, max: 40ms}
  read_time: {typical: 1us}
  current: {typical: 5mA}
  read_current: {typical: 2mA}
  voltage: {typical: 3V}
store: {plugin: ./paper_store.so}
workload:
  steps:
    - repeat: 200
      steps:
        - set: {key: 0, size: 16}
cuts: {tears: [whole]}
duty: {changes_per_day: 640}
