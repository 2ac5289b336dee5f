#!/usr/bin/env bash
# Only a full pass looks like one, and doubtful figures look doubtful.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

# shows HEADLINE FAILURES ERRORS SKIPPED: of the last run, in each format.
shows() {
  rm -f summary.md
  report --runs last --markdown summary.md --junit junit.xml
  expect_text out/index.html "<title>$1: "
  expect_text summary.md "Brownout: $1"
  expect_equal "$(xpath junit.xml 'concat(count(//failure), count(//error), count(//skipped))')" "$2$3$4"
  expect_equal "$(xpath junit.xml 'concat(/*/@failures, /*/@errors, sum(//@skipped))')" "$2$3$4"
  expect_equal "$(xpath junit.xml 'count(//testcase) = /*/@tests')" true
}

expect_status 1 brownout run ring.yaml --set 'cuts.tears=[prefix]' --set workload.steps.0.repeat=3
shows Failed 1 0 0
replay=$(sqlite3 brownout.db 'SELECT replay FROM bugs ORDER BY cuts DESC LIMIT 1')
expect_text summary.md "    $replay"
expect_text page "${replay//\'/\&#39;}"
expect_text page 'Failures by cause'
(($(count out/index.html "$violation_box") > 2)) || fail 'the map of cuts shows no violation'

expect_status 0 brownout run ring.yaml --set 'cuts.tears=[prefix]' --set workload.steps.0.repeat=3 \
  --set expect.violation=corrupt
shows Passed 0 0 0
expect_text page 'as this scenario expects'

expect_status 1 brownout run ring.yaml --set expect.min_years=10
shows Failed 1 0 0
expect_text page 'lasts 3.5 years, short of the target of 10 years.'

expect_status 0 brownout run ring.yaml --set cuts.sample=100
shows 'Partly tested' 0 0 1
expect_text page 'of the possible cuts were covered'
expect_no_text page 'survived all'

expect_status 0 brownout run ring.yaml --shard 1/2
shows 'Partly tested' 0 0 1
expect_text page 'shard 1 of 2'

expect_status 0 brownout run ring.yaml --set cuts=none
shows 'Passed, wear only' 0 0 0

# A run that was killed after this scenario; in it; and before it.
sqlite3 brownout.db 'UPDATE runs SET complete = 0, planned = 2 WHERE id = 6'
shows Incomplete 0 1 0
expect_text page 'results for 1 of 2 scenarios'
sqlite3 brownout.db "UPDATE scenarios SET complete = 0, verdict = 'fail' WHERE run_id = 6"
shows Incomplete 0 2 0
sqlite3 brownout.db 'PRAGMA foreign_keys = ON; DELETE FROM scenarios WHERE run_id = 6'
shows Incomplete 0 1 0
report
expect_text out/index.html '<title>Incomplete: '

# The nRF52840's figures are second-hand, and it has no read speed or supply.
sed -e '/^  endurance/,/^  voltage/c\  chip: nrf52840' ring.yaml >nrf.yaml
expect_status 0 brownout run nrf.yaml
shows Passed 0 0 0
for text in 'lasts 3.5 years†' '† Leans on a second-hand figure' 'Worst stall 85.3 ms†' \
  'After a clean boot 512 B unknown' 'Flash energy a day unknown' 'leaves reads out'; do
  expect_text page "$text"
done
expect_text summary.md '† Leans'

sed -e '/^  endurance/,/^  voltage/d' ring.yaml >bare.yaml
expect_status 0 brownout run bare.yaml
shows Passed 0 0 0
expect_text page 'Life is not projected'
expect_text page 'Worst stall unknown'
