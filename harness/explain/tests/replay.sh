#!/bin/bash
# Failures are grouped by cause, and the command that each one prints tells its story.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq sqlite3

cp "$BROWNOUT_BUILD_DIR/harness/explain/tests/two_bugs.so" .
scenario="it's \$mine.yaml"
cat >"$scenario" <<'END'
flash: {pages: 2, page_size: 512, write_unit: 4}
store: {plugin: ./two_bugs.so}
workload:
  steps:
    - repeat: 60
      steps:
        - set: {key: 0..7, size: 4..16}
cuts: {tears: [prefix]}
matrix:
  workload.seed: [1, 2]
END

# A record without a checksum, and a compaction that commits before it copies.
causes="SELECT DISTINCT kind, title FROM causes ORDER BY kind"
expect_status 1 brownout run "$scenario" --json --jobs 2 --set 'name=two bugs'
mv stdout run.json
expect_equal "$(sqlite3 brownout.db "$causes")" "corrupt|The store returns wrong data after an interrupted program
lost|Durable data is lost after an interrupted call that erases"
expect_equal "$(sqlite3 brownout.db "SELECT sum(cuts) FROM causes")" "$(jq -s '[.[].violations[]] | add' run.json)"

while IFS=$'\t' read -r kind message command; do
  expect_status 1 bash -c "$command"
  expect_text stdout "Verdict: $kind."
  expect_equal "$(sed '1,/^Verdict/d; s/^  //' stdout | paste -sd ' ')" "$message"
done < <(sqlite3 -tabs brownout.db "SELECT kind, message, replay FROM causes JOIN failures USING (scenario_id, cause)")

expect_status 2 brownout replay "$scenario" --cut prefix.3.1
expect_text stderr "its matrix has 2 cells; choose one, as with --set matrix.workload.seed=1"

cat >one.yaml <<'END'
flash: {pages: 2, page_size: 512, write_unit: 4}
store: {plugin: ./two_bugs.so}
workload:
  steps:
    - set: {key: 1, text: old}
    - set: {key: 1, text: abcd}
END
expect_status 1 brownout replay one.yaml --cut prefix.3.14 --save-image torn.bin
expect_text stdout "set(key 1, 4 bytes) (change 2, line 6)"
expect_text stdout "at byte 14 of the program of 16 bytes at 0x1c (page 0), tear prefix, in "
expect_text stdout "before  ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff ff"
expect_text stdout "meant   01 00 00 00 04 00 00 00 4b 56 50 31 61 62 63 64"
expect_text stdout "after   01 00 00 00 04 00 00 00 4b 56 50 31 61 62 ff ff"
expect_text stdout "expected 3 bytes [6f6c64] or 4 bytes [61626364], found 4 bytes [6162ffff]"
expect_equal "$(wc -c <torn.bin)" 1024
expect_equal "$(od -An -tx1 -j40 -N4 torn.bin)" " 61 62 ff ff"

expect_status 0 brownout replay one.yaml --cut prefix.end --save-image whole.bin
expect_equal "$(od -An -tx1 -j40 -N4 whole.bin)" " 61 62 63 64"

expect_status 0 brownout replay one.yaml --cut uncut --save-image uncut.bin --set cuts=none
cmp whole.bin uncut.bin

expect_status 0 brownout replay one.yaml --cut prefix.3.2 --full
expect_text stdout "Check 4"
expect_text stdout "get(key 1)"
expect_text stdout "Verdict: pass"
expect_no_text stdout "left out"

for id in prefix.999.0 prefix.3.99 prefix.3 sideways.1.1 ''; do
  expect_status 2 brownout replay one.yaml --cut "$id"
  expect_equal "$(wc -c <stdout)" 0
done
expect_status 2 brownout replay one.yaml --cut uncut --save-image ./one.yaml
expect_status 2 brownout replay one.yaml --cut uncut --save-image absent/x.bin
