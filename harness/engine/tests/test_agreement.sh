#!/usr/bin/env bash
# Both engines, any number of jobs, skipping on and off, and merged shards give the same answer.
# shellcheck source=harness/engine/tests/toys.sh
source "$BROWNOUT_SOURCE_DIR/harness/engine/tests/toys.sh"
need sqlite3

# answer NAME: keeps ./stdout and the tallies of NAME.db, with `cuts_run` and without.
answer() {
  jq -cS 'del(.seconds)' stdout >"$1.all"
  jq -cS 'del(.seconds, .cuts_run)' stdout >"$1.counts"
  sqlite3 "$1.db" 'SELECT * FROM recoveries' -json |
    jq -cS '.[] | del(.cuts_run)' | sort >>"$1.counts"
}

# agree STATUS SCENARIO [KEY=VALUE]...
agree() {
  local shard
  rm -f ./*.db
  run_with "$@" --db one.db --jobs 1 && answer one
  run_with "$@" --db three.db --jobs 3 && answer three
  run_with "$@" --db plain.db --no-skip && expect_json '.cuts == .cuts_run' && answer plain
  run_with "$@" --db replay.db --engine replay && answer replay
  for shard in 1 2 3; do
    brownout run "$2" "${sets[@]}" --db "shard$shard.db" --shard "$shard/3" >/dev/null || (($? == 1))
  done
  expect_status "$1" brownout merge --db merged.db --json shard?.db && answer merged
  diff one.all three.all
  diff one.all merged.all
  for name in three plain replay merged; do diff one.counts "$name.counts"; done
}

agree_with() {
  local word
  sets=()
  for word in "${@:3}"; do sets+=(--set "$word"); done
  agree "$@"
}

every=(cuts.tears=all cuts.errors=true cuts.soak=250 flash.bit_rot=20)
case $1 in
toys)
  agree_with 1 map.yaml "${every[@]}"
  agree_with 1 queue.yaml "${every[@]}" store.plugin=./toy_queue_1.so flash.ecc=true
  # Mapped reads and weak bits must not fool the skipping.
  agree_with 1 map.yaml cuts.tears=all store.options.mapped=true store.options.flaw=reuse flash.max_writes=0
  agree_with 0 map.yaml store.options.mapped=true store.options.verify=true
  agree_with 1 map.yaml cuts.tears=all cuts.depth=2 cuts.sample=4000 store.options.flaw=split_batch
  agree_with 0 queue.yaml cuts.depth=3 'cuts.tears=[whole, prefix]' flash.page_size=32 flash.write_unit=8 \
    store.options.capacity=16 store.fills=true 'workload.steps=[push: {size: 1}]' cuts.sample=10%
  ;;
specimens)
  # Their paths lead to ../../build/specimens.
  mkdir -p scenarios/specimens build
  ln -s "$BROWNOUT_BUILD_DIR/specimens" build/specimens
  cp "$BROWNOUT_SOURCE_DIR"/scenarios/specimens/*.yaml scenarios/specimens
  BROWNOUT_HANG_SECONDS=0.2 agree_with 0 scenarios/specimens
  ;;
stores)
  cat >stores.yaml <<'YAML'
flash: {pages: 4, page_size: 256, write_unit: 4, reprogram_firms: false}
x-keys: &keys
  - {repeat: 16, mix: [{weight: 4, set: {key: 0..3, size: 1..30}}, {weight: 1, remove: {key: 0..3}}]}
x-entries: &entries
  - {repeat: 7, steps: [push: {size: 1..30}, push: {size: 8}, pop]}
matrix:
  case:
    map: {store.kind: map, workload.steps: *keys}
    records: {store.kind: records, workload.steps: *keys}
    fdb: {store.kind: fdb, workload.steps: *keys}
    queue: {store.kind: queue, workload.steps: *entries}
    spill: {store: {kind: spill, options: {boot: keep}}, workload.steps: *entries}
    fcb:
      store.kind: fcb
      workload.steps: [{repeat: 2, steps: [{repeat: 6, push: {size: 1..30}}, rotate]}]
YAML
  agree_with 0 stores.yaml "${every[@]}"
  agree_with 0 stores.yaml cuts.tears=all cuts.depth=2 cuts.sample=1000 flash.write_unit=8 flash.ecc=true flash.max_writes=1
  # A promise that the queue keeps uncut, and not after a cut has cost it room.
  agree_with 1 stores.yaml matrix.case=queue store.options.overwrite=true store.keeps=10 \
    'workload.steps=[{repeat: 30, push: {size: 24}}]' 'cuts.tears=[prefix, bits]'
  expect_json '.violations.lost > 1'
  ;;
esac
