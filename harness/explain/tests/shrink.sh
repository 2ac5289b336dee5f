#!/bin/bash
# A shrunk scenario is small, stands alone, and fails as the original did.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq sqlite3

# write_scenario SPECIMEN CHANGES CUTS
write_scenario() {
  cp "$BROWNOUT_BUILD_DIR/specimens/$1.so" .
  cat >s.yaml <<END
flash: {pages: 2, page_size: 1KiB, write_unit: 4}
store: {plugin: ./$1.so}
workload:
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

# The last operation of the last change is a record, whose value starts at byte 12.
write_scenario torn_record 500 '{tears: [prefix]}'
expect_status 1 brownout run s.yaml --jobs 1
operations=$(sqlite3 brownout.db "SELECT count(*) FROM operations WHERE kind != 'end'")
expect_status 1 brownout replay s.yaml --cut "prefix.$((operations - 1)).13"
expect_text stdout "(change 500,"
expect_shrunk "prefix.$((operations - 1)).13" 5

expect_status 0 brownout replay s.yaml --cut prefix.0.0 --shrink
expect_text stdout "nothing to shrink"
[[ ! -e s.shrunk.yaml ]] || fail "a passing cut was shrunk"

# This bug needs a full page, which 37 of the largest records make.
write_scenario header_first 60 '{tears: [whole]}'
expect_shrunk "$(first_failing_cut)" 38

write_scenario sticky_error 40 '{depth: 0, errors: true, tears: [prefix]}'
expect_shrunk "$(first_failing_cut)" 3
