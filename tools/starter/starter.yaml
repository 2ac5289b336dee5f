# A device's settings, with a power cut at every byte that it writes or erases.
#
#   brownout run starter.yaml        makes the cuts, and adds the results to brownout.db
#   brownout report --out report     writes report/index.html
#   brownout list                    shows the chips, stores and tears that can be named here
#   brownout init --adapter map      starts an adapter for a store of your own
name: starter

flash:
  chip: nrf52840 # a profile, or the path of a chip file; the keys below override it
  pages: 4
  # page_size: 4KiB
  # write_unit: 4
  # max_writes: 2 # programs of one unit between erases
  # ecc: false
  # endurance: 10000 # erases that a page is rated for

store:
  kind: map # or, for your own:  plugin: ./my_store.so
  # options: {cache: key-pointer}

workload:
  seed: 1 # the same seed gives the same bytes on any machine
  steps:
    - fill: {keys: 0..15, size: 32} # one set for each key
    - set: {key: 7, text: hello}
    - repeat: 600
      mix: # one weighted pick each time
        - {weight: 9, set: {key: 0..15, size: 4..64}}
        - {weight: 1, remove: {key: 0..15}}
    - reboot

cuts: # `cuts: none` measures wear only
  tears: [prefix, bits] # leave this out for five tears; `all` adds weak bits
  # depth: 2 # cut the recovery too
  # soak: 5000 # cuts in one long life
  # errors: true # fail each program and erase, with the power on

duty: {changes_per_day: 1440} # turns wear into years

expect: {min_years: 5} # a miss fails the run
