# A device's settings: 32 keys, rewritten at random on an nRF52840. The workload goes round the six
# pages more than once, so the cuts also land in compactions and erases.
name: settings
flash:
  chip: nrf52840
  pages: 6
store:
  kind: map
workload:
  seed: 1
  steps:
    - fill: {keys: 0..31, size: 4..64}
    - repeat: 800
      mix:
        - {weight: 19, set: {key: 0..31, size: 4..64}}
        - {weight: 1, remove: {key: 0..31}}
duty: {changes_per_day: 1440}
expect: {min_years: 10}
