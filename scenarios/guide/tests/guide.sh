#!/bin/bash
# The guide's store raises no false alarm, and is caught where it is known to be weak.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

mkdir -p scenarios/guide
cp "$BROWNOUT_SOURCE_DIR/scenarios/guide/two_pages.yaml" scenarios/guide
ln -s "$BROWNOUT_BUILD_DIR" build
expect_status 0 brownout run scenarios/guide

one_cell=(scenarios/guide --json --set matrix.flash.chip=nrf52840 --set matrix.case=map)
expect_status 1 brownout run "${one_cell[@]}" --set 'cuts.tears=[unstable]'
expect_text stdout '"flip"'

# It does not read back what it wrote, so a worn page loses data.
expect_status 1 brownout run "${one_cell[@]}" --set cuts=none --set flash.wear_out=true \
  --set flash.endurance=5 --set 'workload.steps=[{repeat: 3000, steps: [set: {key: 0..2, size: 8}]}]'
expect_text stdout 'The power was never cut; a page had worn out.'

# On a larger region its two pages take all the wear.
expect_status 1 brownout run "${one_cell[@]}" --set flash.pages=8 --set expect.max_wear_spread=2
expect_text stdout max_wear_spread

for habit in mounts_late mounts_for_each_call writes_at_boot writes_to_read writes_twice retries \
  scribbles stamps_the_time; do
  expect_status 0 brownout run "${one_cell[@]}" --set store.plugin=./build/guide/odd.so \
    --set store.options.habit=$habit --set cuts.soak=300
done
