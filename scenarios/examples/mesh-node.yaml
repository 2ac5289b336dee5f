# A mesh node's settings, saved in the background so that the radio never waits. The serial number and
# calibration outlive a factory reset.
name: mesh-node
flash: {chip: stm32l476, pages: 4}
store: {kind: records}
workload:
  steps:
    - set: {key: 1, text: BBCQ7, immortal: true}
    - set: {key: 2, size: 48, immortal: true}
    - repeat: 3
      steps:
        - queued:                                 # enrolment
            - set: {key: 10, size: 16}            # network key
            - set: {key: 11, size: 4}             # node and network ID
            - set: {key: 12, size: 40}
        - {repeat: 60, set: {key: 20..27, size: 4..48}}    # each module's configuration
        - factory_reset
cuts: {tears: [prefix, unstable]}
duty: {changes_per_day: 100, boots_per_day: 1}
expect: {min_years: 10}
