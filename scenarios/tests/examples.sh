#!/usr/bin/env bash
# The examples pass a sample of their cuts, and the stores wear as little and as evenly as promised.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

scenarios=$BROWNOUT_SOURCE_DIR/scenarios
brownout run "$scenarios/examples" --set cuts.sample=1000

life() {
  brownout run "$scenarios/endurance/$1.yaml" --set "expect.min_changes_per_erase=$2" "${@:3}"
}
life settings 750
life counter 3300
life log 1100
life log 1100 --set store.kind=queue

# With 113 changes a boot, each boot finds its block just too full for its marks.
for kind in map records; do
  brownout run "$scenarios/endurance/counter.yaml" --set store.kind=$kind --set flash.page_size=1KiB \
    --set 'workload.steps=[{repeat: 200, steps: [{repeat: 113, set: {key: 0, size: 4}}, reboot]}]' \
    --set expect.max_wear_spread=1.5
done
