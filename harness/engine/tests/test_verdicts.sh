#!/usr/bin/env bash
# A sound store raises no alarm under any verb or fault, and each flaw is caught as its kind.
# shellcheck source=harness/engine/tests/toys.sh
source "$BROWNOUT_SOURCE_DIR/harness/engine/tests/toys.sh"

sound() {
  run_with 0 "$@" cuts.errors=true cuts.soak=700
  expect_json '.exhaustive and .cuts > 1000'
  run_with 0 "$@" cuts.depth=2 cuts.sample=1500 flash.ecc=true
}

# caught KIND SCENARIO [KEY=VALUE]...: the first failure is of this kind, and replays as such.
caught() {
  local kind=$1 word sets=()
  run_with 1 "${@:2}" --fail-fast
  expect_json ".violations == {\"$kind\": 1}"
  for word in "${@:3}"; do sets+=(--set "$word"); done
  expect_status 1 brownout replay "$2" "${sets[@]}" --cut "$(jq -r '.failures[0].cut' stdout)"
  expect_text stdout "$kind"
}

overwriting=(store.options.overwrite=true store.options.capacity=30 store.keeps=3)
for syncs in 0 1; do
  sound map.yaml "store.plugin=./toy_map_$syncs.so"
  sound queue.yaml "store.plugin=./toy_queue_$syncs.so"
  sound queue.yaml "store.plugin=./toy_queue_$syncs.so" "${overwriting[@]}"
done
sound queue.yaml store.options.wipe=true
sound map.yaml store.options.capacity=30 store.fills=true
sound queue.yaml store.options.capacity=30 store.fills=true

# The checks' own changes outgrow a store that the workload only just fits in.
printf 'flash: {pages: 2, page_size: 256}\nstore: {plugin: ./toy_queue_0.so}\n' >tight.yaml
echo 'workload: {steps: [{repeat: 5, steps: [push: {size: 4}]}]}' >>tight.yaml
sound tight.yaml store.options.capacity=40
expect_status 1 brownout run tight.yaml --set store.options.capacity=39
expect_text stdout "stuck in the uncut run"
caught stuck tight.yaml store.options.capacity=39
expect_text stdout "meant to fill the store, say \`store.fills: true"

flaw=store.options.flaw
caught corrupt map.yaml $flaw=split_batch
caught corrupt map.yaml $flaw=backwards
caught corrupt map.yaml $flaw=even_keys
caught corrupt map.yaml $flaw=orphans
caught lost map.yaml $flaw=mortal
caught lost map.yaml $flaw=stale_ram
caught lost map.yaml $flaw=lazy_sync store.plugin=./toy_map_1.so
caught lost map.yaml $flaw=swallow cuts.errors=true
caught rule map.yaml $flaw=reuse
caught stuck map.yaml $flaw=refuse
expect_text stdout "to spare for a fault, say \`store.fills: true"
caught stuck map.yaml $flaw=refuse store.fills=true
expect_text stdout "even under \`store.fills"
caught stuck map.yaml store.options.capacity=30
caught flip map.yaml 'cuts.tears=[unstable]' flash.write_unit=1 flash.max_writes=0
caught stuck queue.yaml $flaw=refuse
caught lost queue.yaml $flaw=drop_oldest
caught lost queue.yaml $flaw=drop_first
caught lost queue.yaml $flaw=overtake
caught lost queue.yaml $flaw=no_wipe store.options.wipe=true
caught lost queue.yaml "${overwriting[@]}" store.keeps=6
expect_text stdout "promises the newest 6"
caught lost tight.yaml store.options.overwrite=true store.options.capacity=30
expect_text stdout "how many it always holds with \`store.keeps"
caught corrupt queue.yaml $flaw=repeat_oldest
caught corrupt queue.yaml $flaw=serve_abandoned

# `get` may write the last byte of its buffer, and none after it, however far.
run_with 0 map.yaml store.options.stray=0
for distance in 1 16; do
  caught crash map.yaml store.options.stray=$distance
  expect_text stdout "wrote past the \`capacity"
done
for distance in 17 31 32 33 70000; do # not replayed: a sanitizer would take the fault
  run_with 1 map.yaml store.options.stray=$distance --fail-fast
  expect_json '.violations == {"crash": 1}'
done

# BO_FULL must change nothing.
printf 'flash: {pages: 2, page_size: 256}\nstore: {plugin: ./toy_map_0.so, fills: true}\n' >grow.yaml
echo 'workload: {steps: [set: {key: 0, size: 4}, set: {key: 0, size: 30}]}' >>grow.yaml
run_with 0 grow.yaml store.options.capacity=20
caught lost grow.yaml store.options.capacity=20 $flaw=full_loses

# Bit rot may lose data.
run_with 0 map.yaml cuts.depth=0 flash.bit_rot=200
expect_json '.cuts == 200'
run_with 0 queue.yaml cuts.depth=0 flash.bit_rot=200

# Worn pages excuse a refusal, and nothing else.
worn=(cuts=none flash.wear_out=true flash.endurance=5 'workload.steps=[{repeat: 3000, steps: [set: {key: 0..3, size: 20}]}]')
run_with 0 map.yaml "${worn[@]}" store.options.verify=true
expect_json '.worst_page_erases > 5'
run_with 1 map.yaml "${worn[@]}"
expect_json '.violations.lost == 1'

# Bad input names its line.
run_with 2 grow.yaml 'workload.steps=[pop]'
expect_text stderr "'pop' is for a queue store"
sed -i 's/size: 30/size: 33/' grow.yaml
run_with 2 grow.yaml
expect_text stderr "grow.yaml:3:"
expect_text stderr "BO_INVALID to 'set' of key 0 with 33 bytes"
