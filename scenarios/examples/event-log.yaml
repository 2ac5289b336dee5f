# An event log on serial flash that drops its oldest sector when it is full. A sector is held back, so
# that a crash report finds room without waiting for a rotation.
name: event-log
flash: {chip: w25q128jv, pages: 5}
store: {kind: fcb, options: {overwrite: true, scratch: 1}, keeps: 40}
workload:
  steps:
    - repeat: 400
      mix:
        - {weight: 60, push: {size: 12..80}}
        - {weight: 1, abandon: {size: 200}}       # the watchdog bites in the middle of a report
        - {weight: 1, steps: [{push: {size: 400, reserve: true}}, reboot]}
cuts: {tears: [prefix, scatter]}
duty: {changes_per_day: 5000}
expect: {min_years: 10}
