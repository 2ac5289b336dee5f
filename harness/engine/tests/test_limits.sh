#!/usr/bin/env bash
# Counts, samples, time limits, shards and images.
# shellcheck source=harness/engine/tests/toys.sh
source "$BROWNOUT_SOURCE_DIR/harness/engine/tests/toys.sh"
need sqlite3

run_with 0 map.yaml 'cuts.tears=[prefix]'
expect_json '.cuts == .programmed_bytes + .erased_bytes + 1 and .cuts_run < .cuts and .exhaustive'
run_with 0 map.yaml 'cuts.tears=[zeroing]'
expect_json '.cuts == .erased_bytes + 1'
run_with 0 map.yaml
all=$(jq .cuts stdout)
expect_json '.cuts == 4 * .programmed_bytes + 5 * .erased_bytes + 5'

# The first of two records of 16 bytes comes after an erase of 64. At depth 2 each cut is followed by a
# rewrite of 16 bytes, after an erase if the page is new or torn. A prefix of no bytes tears nothing.
run_with 0 map.yaml 'cuts.tears=[whole]' cuts.depth=2 flash.page_size=64 \
  'workload.steps=[{repeat: 2, steps: [set: {key: 0, size: 4}]}]'
expect_json ".cuts == 4 + 2 + 2 + 1 + 1"

run_with 0 map.yaml cuts.sample=500
expect_json '.cuts == 500 and (.exhaustive | not)'
run_with 0 map.yaml cuts.sample=10%
expect_json ".cuts == ($all / 10 | ceil)"
run_with 0 map.yaml "cuts.sample=$all"
expect_json .exhaustive
run_with 0 map.yaml cuts.sample=5000 cuts.depth=2
expect_json '.cuts > 2500 and .cuts < 10000 and (.exhaustive | not)'

# expect_spread: each quarter of the workload has its share of the cuts, and erases have more than theirs.
expect_spread() {
  sqlite3 spread.db -json "SELECT change / 100 AS quarter, sum(cuts) AS cuts,
      sum(cuts * (kind = 'erase')) * 1.0 / sum(cuts) AS in_erases
    FROM recoveries JOIN operations USING (scenario_id, operation) WHERE kind != 'end' GROUP BY 1" >stdout
  expect_json "length == 4 and ([.[].cuts] | max < $1 * min) and all(.in_erases > $2)"
  rm spread.db
}
long=(--db spread.db 'cuts.tears=[prefix]' 'workload.steps=[{repeat: 400, steps: [set: {key: 0..3, size: 20}]}]')
run_with 0 map.yaml "${long[@]}" cuts.sample=1000
expect_spread 1.3 "$(jq '1.2 * .erased_bytes / (.erased_bytes + .programmed_bytes)' stdout)"

# Rounds cover each cut once, and a limit that strikes leaves the effort spread out.
deep=(cuts.depth=2 'cuts.tears=[whole, reverse]' cuts.errors=true cuts.soak=50 flash.bit_rot=40 flash.page_size=64
  store.options.flaw=reuse flash.max_writes=0 'workload.steps=[{repeat: 4, steps: [set: {key: 0..1, size: 4}]}]')
run_with 1 map.yaml "${deep[@]}"
jq -c '[.cuts, .violations, .exhaustive]' stdout >wanted
run_with 1 map.yaml "${deep[@]}" --time-limit 1h
jq -c '[.cuts, .violations, .exhaustive]' stdout | diff wanted -
run_with 0 map.yaml cuts.depth=3 --time-limit 0.5s
expect_json '.cuts > 0 and (.exhaustive | not)'

for shard in 1 2 3; do
  run_with 0 map.yaml --shard "$shard/3" 'workload.steps=[{repeat: 100, steps: [set: {key: 0..3, size: 1..9}]}]' \
    'cuts.tears=[prefix]'
  expect_json '(.cuts * 3 / (.programmed_bytes + .erased_bytes) - 1 | fabs) < 0.1'
done

# A life cannot be shared out, so a suite's lives must not all fall to one shard.
cp map.yaml lives.yaml
echo "matrix: {flash.endurance: [$(seq -s , 101 124)]}" >>lives.yaml
for shard in 1 2; do
  run_with 0 lives.yaml --shard "$shard/2" cuts.depth=0 cuts.soak=2
  jq -es 'map(select(.cuts > 0)) | length >= 6' stdout >/dev/null || fail "shard $shard has few lives"
done

# --fail-fast stops at the same cut for any number of jobs.
for jobs in 1 4; do
  run_with 1 queue.yaml store.options.flaw=drop_first --fail-fast --jobs "$jobs"
  jq -c 'del(.seconds)' stdout >"fast$jobs"
done
diff fast1 fast4

# An image's contents are taken as they first read, and must then be kept.
expect_status 0 brownout replay queue.yaml --cut uncut --save-image start.bin \
  --set 'workload.steps=[{repeat: 3, steps: [push: {size: 4}]}]'
once=(flash.image=start.bin 'workload.steps=[push: {size: 4}]')
run_with 0 queue.yaml flash.image=start.bin cuts.errors=true cuts.soak=100
run_with 0 queue.yaml "${once[@]}"
run_with 1 queue.yaml "${once[@]}" store.options.flaw=drop_oldest --fail-fast
expect_json '.violations.lost == 1 and (.failures[0].cut | startswith("uncut") | not)'
run_with 2 queue.yaml "${once[@]}" flash.pages=2 flash.page_size=128
expect_text stderr start.bin
