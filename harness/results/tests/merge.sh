#!/bin/bash
# Merged shards equal one run; shards that do not belong together are refused.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

sed -i 's/repeat: 200/repeat: 20/; s/page_size: 512/page_size: 128/' paper.yaml
sed 's/name: paper/name: torn/; s/\[whole\]/[prefix, scatter], after: 1, soak: 20, errors: true/' paper.yaml >torn.yaml
sed 's/name: torn/name: declared/; $a expect: {violation: corrupt}' torn.yaml >declared.yaml
sed 's/name: paper/name: idle/; s/set: {key: 0, size: 16}/get: {key: 0}/; /duty/d' paper.yaml >idle.yaml
sed 's/name: paper/name: uncut/; s/write_unit: 8/write_unit: 64/' paper.yaml >uncut.yaml
suite=(paper.yaml torn.yaml declared.yaml idle.yaml uncut.yaml --no-skip)

expect_status 1 brownout run "${suite[@]}" --db whole.db --json
expect_equal "$(jq -r .verdict stdout | xargs)" 'pass fail pass fail fail'
whole=$(jq -c 'del(.seconds)' stdout)
for shard in 1 2 3; do
  expect_status 1 brownout run "${suite[@]}" --db $shard.db --shard $shard/3
done
expect_status 1 brownout merge --db merged.db 3.db 1.db 2.db --json
expect_json 'del(.seconds)' "$whole"
for table in $(query whole.db "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('runs', 'scenarios')"); do
  expect_sql merged.db "SELECT * FROM $table" "$(query whole.db "SELECT * FROM $table")"
done

# Shards may share a file, in which a retry replaces the earlier try.
for shard in 1/3 1/2 2/2 2/2; do
  expect_status 0 brownout run paper.yaml --db shared.db --shard $shard --no-skip
done
expect_status 0 brownout merge --db merged.db shared.db --json
expect_json 'del(.seconds)' "$(head -n 1 <<<"$whole")"

# refused TEXT FILE...
refused() {
  expect_status 2 brownout merge --db out.db "${@:2}"
  expect_text stderr "$1"
  [[ ! -e out.db ]] || fail 'a refused merge made its output'
}
# odd_shard ARGUMENT...: makes odd.db.
odd_shard() {
  rm -f odd.db
  expect_status 0 brownout run --db odd.db --shard 2/2 "$@"
}
refused 'missing shards 1/3, 3/3' 2.db
refused 'shard 2/3 is given twice' 1.db 2.db 3.db 2.db
refused 'No such file' 1.db 2.db nowhere.db
expect_status 2 brownout merge --db 1.db 1.db 2.db 3.db

expect_status 0 brownout run paper.yaml --db first.db --shard 1/2
refused 'different numbers of shards' first.db 2.db
odd_shard paper.yaml --set workload.seed=7
refused 'different seeds' first.db odd.db
odd_shard paper.yaml --set flash.pages=5
refused 'different scenarios' first.db odd.db
odd_shard paper.yaml --set name=other
refused "a different scenario, 'other'" first.db odd.db
odd_shard paper.yaml
query odd.db "UPDATE runs SET tool_version = '0.9.0'"
refused 'different versions' first.db odd.db
query odd.db 'UPDATE runs SET complete = 0'
refused 'shard 2/2 is incomplete' first.db odd.db
echo rebuilt >>paper_store.so
odd_shard paper.yaml
refused 'different builds of the store' first.db odd.db
