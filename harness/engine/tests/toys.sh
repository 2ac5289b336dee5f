# shellcheck shell=bash
# Sourced by the engine's tests: writes map.yaml and queue.yaml, which put the toy store through every verb.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq
cp "$BROWNOUT_BUILD_DIR"/harness/engine/tests/toy_*.so .

cat >map.yaml <<'YAML'
flash: {pages: 2, page_size: 256, write_unit: 4, max_writes: 1}
store: {plugin: ./toy_map_0.so}
workload:
  steps:
    - set: {key: 0, size: 3, immortal: true}
    - set: {key: 2, text: same}
    - set: {key: 2, text: same, immortal: true}
    - set: {key: 4, size: 0}
    - set: {key: 5, size: 2, parent: 4}
    - set: {key: 6, size: 2, parent: 5}
    - set: {key: 7, size: 2, parent: 9}
    - sync
    - remove: {key: 4}
    - remove: {key: 4}
    - batch: [{set: {key: 4, size: 5}}, {set: {key: 5, size: 1}}, {remove: {key: 6}}]
    - queued: [{set: {key: 6, size: 2}}, {set: {key: 7, size: 2}}, {remove: {key: 5}}]
    - get: {key: 6}
    - reboot
    - clear
    - maintain
    - set: {key: 9, size: 6}
    - sync
YAML

cat >queue.yaml <<'YAML'
flash: {pages: 2, page_size: 256, write_unit: 4, max_writes: 1}
store: {plugin: ./toy_queue_0.so}
workload:
  steps:
    - {repeat: 3, steps: [push: {size: 2..6}]}
    - {repeat: 2, steps: [push: {text: same}, push: {size: 0}]}
    - sync
    - pop
    - abandon: {size: 5}
    - walk
    - rotate: {at_most: 2}
    - push: {size: 3, reserve: true}
    - reboot
    - drain: {count: 2}
    - relay: {size: 4}
    - pop
    - {repeat: 2, steps: [push: {size: 4}]}
    - clear
    - sync
YAML

# run_with STATUS SCENARIO [KEY=VALUE | OPTION]...: runs it, with its JSON in ./stdout.
run_with() {
  local status=$1 word words=("$2")
  for word in "${@:3}"; do
    if [[ $word == [a-z]*=* ]]; then words+=(--set "$word"); else words+=("$word"); fi
  done
  expect_status "$status" brownout run --json "${words[@]}"
}

# expect_json FILTER: the filter holds for every line of ./stdout.
expect_json() {
  jq -es "length > 0 and all($1)" stdout >/dev/null || fail "not $1:"$'\n'"$(head -c 3000 stdout)"
}
