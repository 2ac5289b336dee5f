#!/usr/bin/env bash
# brownout check and brownout list.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

mkdir 'mes scénarios'
cp "$BROWNOUT_BUILD_DIR/guide/map.so" 'mes scénarios'
good='mes scénarios/réglages.yaml'
cat >"$good" <<'YAML'
flash: {pages: 4, page_size: 256, write_unit: 4}
store: {plugin: map.so}
workload:
  steps:
    - repeat: 40
      set: {key: 0..2, size: 4..20}
cuts: {tears: [prefix], after: 1}
YAML

# The count is the one that a run then covers, and checking writes nothing.
for set in cuts.depth=1 cuts.tears=default,whole cuts.errors=true cuts.soak=10; do
  expect_status 0 brownout check 'mes scénarios' --set "$set"
  [[ ! -e brownout.db ]] || fail "check wrote a database"
  counted=$(sed -E 's/^réglages: valid, 40 changes, ([0-9,]+) cuts$/\1/; s/,//g' stdout)
  expect_status 0 brownout run "$good" --set "$set" --json --db run.db
  grep -Eq "\"cuts\": ?$counted," stdout || fail "check counted '$counted' cuts with $set: $(cat stdout)"
done
expect_status 0 brownout check "$good" --set cuts.sample=100
expect_text stdout 'sampled from'
expect_status 0 brownout check "$good" --set cuts.depth=2
expect_text stdout ', about '
expect_status 0 brownout check "$good" --set cuts=none --set matrix.workload.seed=1..3
expect_text stdout 'réglages[workload.seed=3]: valid, 40 changes, no cuts'
expect_text stdout '3 scenarios, 0 cuts in all'

# What only the store can tell.
expect_status 2 brownout check "$good" --set store.kind=map --set store.options.cahce=none
expect_text stderr "did you mean 'cache'?"
for geometry in flash.pages=1 flash.write_unit=64; do
  expect_status 2 brownout check "$good" --set store.kind=map --set "$geometry"
  expect_text stderr 'it needs two blocks'
  expect_text stderr 'the same layout'
done
expect_status 2 brownout check "$good" --set store.plugin=gone.so
expect_text stderr 'gone.so'
expect_status 2 brownout check "$good" --set store.plugin="$BROWNOUT_BUILD_DIR/guide/queue.so"
expect_text stderr "$good:5:7: "
expect_status 2 brownout check "$good" --set workload.steps.0.set.size=1K
expect_text stderr "$good:5:7: "

# A run writes nothing if any of its scenarios is wrong, though that is the last.
expect_status 2 brownout run "$good" --set 'matrix.workload.steps.0.set.size=[4, 1K]' --junit j.xml
[[ ! -e brownout.db && ! -e j.xml && ! -s stdout ]] || fail "a refused run wrote something"

# Every bad file is reported, and the good ones are still checked.
echo 'flsh: {}' >one.yaml
expect_status 2 brownout check one.yaml missing.yaml "$good"
expect_text stderr "one.yaml:1:1: unknown key 'flsh'"
expect_text stderr 'missing.yaml: cannot read it'
expect_text stdout 'réglages: valid'

printf '"\\e[2J": 1\n' >escape.yaml
expect_status 2 brownout check escape.yaml
expect_text stderr "unknown key '?[2J'"

expect_status 0 brownout list
for text in '4 x 16 KiB, 1 x 64 KiB, then 128 KiB pages' '10,000* cycles' 'erases to 0x00' \
  'Option cache: ' 'as above: cache, ' 'rotate' '  spill  '; do
  expect_text stdout "$text"
done
expect_status 0 brownout list Tears
expect_text stdout 'prefix   +'
expect_text stdout 'unstable   '
expect_no_text stdout nrf52840
expect_status 0 brownout list "$BROWNOUT_BUILD_DIR/guide/queue.so"
expect_text stdout 'push, walk, pop'
expect_status 2 brownout list chps
expect_text stderr "did you mean 'chips'?"
