#!/bin/bash
# The verdicts, flags and refusals of 'brownout run'.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

torn=(--set 'cuts.tears=[prefix]' --set flash.page_size=128 --set cuts.after=1)
sed -i 's/repeat: 200/repeat: 20/' paper.yaml

expect_status 1 brownout run paper.yaml "${torn[@]}" --json --junit out/junit.xml --markdown summary.md
expect_json '[.verdict, .cuts == .programmed_bytes + .erased_bytes + 1, .violations.corrupt > 0]' '["fail",true,true]'
expect_json '([.failures[].kind] | unique) == (.violations | keys)' true
expect_json '([.causes[].cuts] | add) == ([.violations[]] | add)' true
expect_text out/junit.xml '<failure'
expect_text summary.md paper
violations=$(jq -c .violations stdout)
expect_status 1 bash -c "$(jq -r '.failures[0].replay' stdout)"

# A declared violation passes if it is seen, and only then.
expect_status 0 brownout run paper.yaml "${torn[@]}" --set expect.violation=corrupt --json --fail-fast
expect_json '[.verdict, .violations]' "[\"pass\",$violations]"
expect_status 1 brownout run paper.yaml "${torn[@]}" --set expect.violation=hang
expect_status 1 brownout run paper.yaml --set expect.violation=corrupt
expect_text stdout "expected the violation 'corrupt', and found it in 0 cuts"

# A workload that never writes has tested nothing.
sed 's/set: {key: 0, size: 16}/get: {key: 0}/' paper.yaml >idle.yaml
expect_status 1 brownout run idle.yaml
expect_text stdout 'cuts were asked for'
expect_status 0 brownout run idle.yaml --set cuts=none

# --fail-fast skips later scenarios.
sed 's/name: paper/name: second/' paper.yaml >second.yaml
expect_status 1 brownout run paper.yaml second.yaml "${torn[@]}" --json --fail-fast
expect_json '[.scenario, .exhaustive]' '["paper",false]'
expect_status 1 brownout run paper.yaml second.yaml "${torn[@]}"
expect_text stdout '2 failed'
expect_text stdout '$ brownout replay second.yaml'
expect_equal "$(cat stderr)" ''

# Only `seconds` differs between two runs, and users' text stays text.
name=$'it\'s "`x`" <b>\\ é'
brownout run paper.yaml --json --set "name='${name//\'/\'\'}'" >first
expect_status 0 brownout run paper.yaml --json --set "name='${name//\'/\'\'}'"
expect_json 'del(.seconds)' "$(jq -c 'del(.seconds)' first)"
expect_json .scenario "$name"

# A refusal comes before anything is written, even if the last scenario causes it.
rm brownout.db
sed 's/key: 0/key: 1/' second.yaml >refused.yaml
while read -ra words; do
  expect_status 2 brownout run paper.yaml "${words[@]}"
  [[ -s stderr && ! -s stdout && ! -e brownout.db ]] || fail "${words[*]} wrote something, or no error"
done <<'END'
refused.yaml
missing.yaml
--shard 0/2
--shard 3/2
--shard 1
--shard 1/2x
--shard 1/4294967297
--time-limit 0
--time-limit soon
--jobs 0
--junit out
--junit brownout.db
--junit paper.yaml/junit.xml
--markdown - --json
--db missing/x.db
--db out
END
