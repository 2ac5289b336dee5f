#!/bin/bash
# Every figure of a run, against a case worked out on paper.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

# A page holds 16 slots, so a lap of 4 pages is 64 changes. 200 changes enter a page 13 times.
expect_status 0 brownout run paper.yaml --json
expect_json '[.scenario, .store, .verdict, .changes, .user_bytes]' '["paper","paper","pass",200,3200]'
expect_json '[.programmed_bytes, .erased_bytes, .erases, .worst_page_erases]' '[6400,6656,13,4]'
expect_json '[.mount_read_bytes, .cuts, .exhaustive, .violations, .failures]' '[2048,214,true,{},[]]'
expect_json '[.changes_per_erase, .wear_spread, .write_amplification, .erase_amplification]' '[64,1,2,2]'
expect_sql brownout.db 'SELECT group_concat(erases), group_concat(programmed_bytes) FROM pages' \
  '4,3,3,3|1792,1536,1536,1536'
expect_sql brownout.db 'SELECT group_concat(erases) FROM wear_history WHERE changes = 100' 2,2,2,1

# Page 0 is erased at change 0 and once in each lap, so for the 10,000th time after 9,999 laps.
# At 10 laps a day, that is 999.9 days.
expect_json '[.life_changes, (.years * 365.25 * 1000 | round)]' '[639936,999900]'

# A slot is 4 bursts of 0.1 ms, or 0.2 ms at most. One change in 16 adds an erase of 20 or 40 ms.
expect_sql brownout.db "SELECT calls, median_ms, p99_ms, worst_ms FROM latency WHERE verb = 'set' ORDER BY basis" \
  $'200|0.8|40.8|40.8\n200|0.4|20.4|20.4'
expect_json '[.worst_stall_ms, .mount_ms, .recovery_ms]' '[40.8,2.048,2.048]'

# A day is 640 x 0.4 ms + 40 x 20 ms = 1,056 ms at 5 mA and 3 V.
expect_json '.energy_mj_per_day * 1000 | round' 15840
# Each of 10 boots adds 2.048 ms at 2 mA, and no wear.
expect_status 0 brownout run paper.yaml --json --set duty.boots_per_day=10
expect_json '[(.energy_mj_per_day * 1000 | round), .changes_per_erase]' '[15963,64]'

expect_status 0 brownout run paper.yaml --json --set workload.until=worn_out --set cuts=none --set flash.endurance=500
expect_json '[.life_changes, .measured_life_changes, .worst_page_erases]' '[31936,31936,500]'

# A limit is met at its own figure, and missed just past it.
while read -r key met missed figures; do
  expect_status 0 brownout run paper.yaml --set cuts=none --set "expect.$key=$met"
  expect_status 1 brownout run paper.yaml --set cuts=none --set "expect.$key=$missed"
  expect_text stdout "$key: expected at $figures"
done <<'END'
min_years 2.73 2.74 least 2.74, found 2.7376
min_changes_per_erase 64 65 least 65, found 64
max_write_amplification 2 1.9 most 1.9, found 2
max_erase_amplification 2 1.9 most 1.9, found 2
max_stall 40.8ms 40ms most 40 ms, found 40.8 ms
max_mount_time 2.048ms 2ms most 2 ms, found 2.048 ms
END
expect_status 0 brownout run paper.yaml --set expect.max_wear_spread=1

# A typical erase time beside a maximum program time still gives a figure.
expect_status 0 brownout run paper.yaml --json --set flash.erase_time.max=null --set flash.program_time.typical=null
expect_json .worst_stall_ms 20.8

# What the chip does not say is unknown, and meets no limit.
grep -v -e _time -e duty paper.yaml >bare.yaml
expect_status 0 brownout run bare.yaml --json
expect_json '[has("years"), .worst_stall_ms, .mount_ms, .energy_mj_per_day]' '[false,null,null,null]'
expect_status 1 brownout run bare.yaml --set expect.max_stall=1s
expect_text stdout 'found no figure'
