# A collar sends motion frames to a hub. Out of range they wait on flash, and they go out in order when
# the link is back. Frames of an earlier boot would carry wrong times, so each boot wipes them.
name: pet-tracker
flash: {chip: nrf52840, pages: 4}
store: {kind: spill, options: {boot: wipe, byte_cap: 10000}}
workload:
  steps:
    - repeat: 8
      steps:
        - {repeat: 5, relay: {size: 120}}      # in range
        - {repeat: 30, push: {size: 120}}      # behind the sofa
        - drain: {count: 10}                   # the link comes back, and drops again
        - {repeat: 5, push: {size: 120}}
        - mix:
            - {weight: 3, drain: {}}
            - {weight: 1, reboot: {}}          # a flat battery
cuts: {tears: [prefix, unstable]}
duty: {changes_per_day: 500}
