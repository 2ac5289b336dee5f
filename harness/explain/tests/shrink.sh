#!/bin/bash
# A shrunk scenario is small, stands alone, and fails as the original did.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq sqlite3

# write_scenario SPECIMEN CHANGES CUTS
write_scenario() {
  cp "$BROWNOUT_BUILD_DIR/specimens/$1.so" .
  cat >s.yaml <<END
flash: {pages: 2, page_size: 384, write_unit: 4}
store: {plugin: ./$1.so}
workload:
  seed: 2
  steps:
    - repeat: $2
      steps:
        - set: {key: 0..7, size: 4..16}
cuts: $3
END
}

# expect_shrunk CUT MOST_CHANGES
expect_shrunk() {
  mkdir -p 'small ones'
  expect_status 1 brownout replay s.yaml --cut "$1" --shrink --out 'small ones/s.yaml'
  mv stdout story
  expect_status 1 bash -c "$(tail -n 1 story)"
  expect_equal "$(grep ^Verdict stdout)" "$(grep ^Verdict story)"
  expect_status 1 brownout run 'small ones' --json
  (($(jq .changes stdout) <= $2)) || fail "$(jq .changes stdout) changes are left"
}

first_failing_cut() {
  expect_status 1 brownout run s.yaml --json --jobs 1
  jq -r '.failures[0].cut' stdout
}

# With this seed the last change appends one record, whose value starts at byte 12.
write_scenario torn_record 500 '{tears: [prefix]}'
expect_status 1 brownout run s.yaml --jobs 1 --set cuts.after=0
last=$(sqlite3 brownout.db "SELECT max(operation) FROM operations WHERE kind = 'program' AND length > 13")
expect_status 1 brownout replay s.yaml --cut "prefix.$last.13"
expect_text stdout "(change 500,"
expect_shrunk "prefix.$last.13" 5

expect_status 0 brownout replay s.yaml --cut prefix.0.0 --shrink
expect_text stdout "nothing to shrink"
[[ ! -e s.shrunk.yaml ]] || fail "a passing cut was shrunk"

# This bug needs a full page, which 14 of the largest records overfill.
write_scenario header_first 60 '{tears: [whole]}'
expect_shrunk "$(first_failing_cut)" 14

write_scenario sticky_error 40 '{depth: 0, errors: true, tears: [prefix]}'
expect_shrunk "$(first_failing_cut)" 3
