# A Bluetooth LE bonding table. Keys 0 to 2 are peers, with their identity and long-term key. Keys 10 to
# 12 are each peer's subscriptions, which must never outlive the bond: that would leak them to the next.
name: ble-bonds
flash: {chip: nrf52840, pages: 2}
store: {kind: fdb}
workload:
  steps:
    - repeat: 300
      mix:
        - {weight: 3, set: {key: 0..2, size: 52}}                # pair
        - {weight: 4, set: {key: 10, parent: 0, size: 2..32}}    # subscribe
        - {weight: 4, set: {key: 11, parent: 1, size: 2..32}}
        - {weight: 4, set: {key: 12, parent: 2, size: 2..32}}
        - {weight: 1, remove: {key: 0..2}}                       # forget
cuts: {tears: [prefix, unstable]}
duty: {changes_per_day: 50}
expect: {min_years: 10}
