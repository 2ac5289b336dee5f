name: my_map

flash:
  chip: nrf52840 # see `brownout list`; the keys below override it
  pages: 2
  page_size: 1KiB # small pages bring more compactions for the same work

store:
  plugin: ./my_map.so

workload:
  seed: 1
  steps:
    - fill: {keys: 0..7, size: 16}
    - repeat: 150
      mix:
        - {weight: 9, set: {key: 0..7, size: 4..32}}
        - {weight: 1, remove: {key: 0..7}}
    - reboot

cuts:
  tears: [prefix, bits, reverse, scatter, zeroing] # the example store fails `unstable`: try it
  errors: true # also fail each program and erase, with the power on
  soak: 1000 # cuts in one long life
  # depth: 2 # cut the recovery too

duty: {changes_per_day: 100}
