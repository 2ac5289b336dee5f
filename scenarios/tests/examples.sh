#!/usr/bin/env bash
# The examples pass a sample of their cuts, and the endurance targets hold.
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
