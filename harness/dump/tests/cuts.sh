#!/usr/bin/env bash
# After a cut in any operation, inspect calls live what the store's next boot keeps, and nothing damaged.
# shellcheck source=harness/dump/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/dump/tests/common.sh"

cat >s.yaml <<'END'
flash: {pages: 2, page_size: 256, write_unit: 4}
store: {kind: map}
workload:
  steps:
    - repeat: 7
      steps:
        - batch: [set: {key: 1, size: 9}, set: {key: 2, size: 12}]
        - set: {key: 3, size: 8}
END
live='[.records[] | select(.state == "live") | [.key, .value]] | sort'

for ((operation = 4; ; operation++)); do
  tear=$([[ $((operation % 2)) == 0 ]] && echo prefix || echo bits)
  brownout replay s.yaml --cut "$tear.$operation.5" --save-image cut.bin >stdout 2>stderr || break
  expect_status 0 brownout image s.yaml --set flash.image=cut.bin --set 'workload.steps=[reboot]' --out booted.bin
  brownout inspect cut.bin --json >>cut.json
  brownout inspect booted.bin --json >>booted.json
done
((operation > 30)) || fail "only $operation operations: $(cat stderr)"
expect_equal "$(jq -c "$live" cut.json)" "$(jq -c "$live" booted.json)"
expect_equal "$(jq -s 'map(.damaged) | add' cut.json booted.json)" 0
expect_equal "$(jq -sc '[.[].records[] | select(.state == "torn").reason] | unique' cut.json booted.json)" \
  '["batch","uncommitted","unfinished","voided"]'
