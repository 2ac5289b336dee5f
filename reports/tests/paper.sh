#!/usr/bin/env bash
# The report's numbers, against a case worked out by hand.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

# Four pages hold 128 slots, so 1,280 changes are ten laps: 40 erases, 10 for each page.
#   life            page 0 has its 10,000th erase after 9,999 x 128 changes: 3.504 years at 1,000 a day
#   amplification   32 bytes programmed, and 32 erased, for each 16
#   a change        8 words x 10 us = 80 us; every 32nd also erases, for 20.08 ms
#   mount           128 slots x 4 bytes = 512 bytes, at 1 us each
#   energy          1,000 x (0.08 + 20 / 32) ms x 10 mA x 2 V = 14.1 mJ
#   cuts            1,280 programs + 40 erases + 1
expect_status 0 brownout run ring.yaml --set expect.min_years=3
report --csv --markdown summary.md --junit junit.xml --plots svg
life='At 1,000 changes a day, the flash lasts 3.5 years, which meets the target of 3 years.'
for text in "✓ Passed The store survived all 1,321 power cuts. $life" \
  '1,280 changes caused 40 erases over 4 pages. Every page took 10.' \
  '3 0x000C00 1 KiB 10 10 KiB' 'Changes for each erase of the most worn page 128 ' \
  'Changes until a page wears out 1,279,872 ' 'Wear spread (1 is even) 1 ' \
  'Write amplification 2× Erase amplification 2× Flash energy a day 14.1 mJ' \
  '1,280 80 µs 20.1 ms 20.1 ms' 'After a clean boot 512 B 512 µs After the worst cut 512 B 512 µs' \
  'whole 1,321 1,321 0 0' 'Tears: prefix, bits, reverse, scatter, zeroing, unstable'; do
  expect_text page "$text"
done
expect_no_text page '†'
expect_text summary.md '| ✓ Pass | ring | ring | 1,321 | 0 | 3.5 years | 2× | 20.1 ms |'
expect_equal "$(csv out/scenarios.csv 'SELECT round(years, 3), changes_per_erase, worst_stall_ms, cuts FROM t')" \
  '3.504|128|20.08|1321'
expect_equal "$(csv out/pages.csv 'SELECT group_concat(erases) FROM t')" 10,10,10,10
expect_equal "$(xpath junit.xml 'concat(count(//testcase), /*/@tests, /*/@failures, count(//failure))')" 1100
expect_text out/ring-life.svg 'Worn out: 3.5 years'
expect_equal "$(count out/index.html '<svg')" 8
xmllint --noout out/*.svg
expect_equal "$(count out/ring-cuts.svg "$violation_box")" 1 # the key's

# Life is in proportion to the pages: ten years take 11.4 of them, so 12.
cp ring.yaml sizes.yaml
echo 'matrix: {duty.changes_per_day: [1000, 4000], flash.pages: [16, 4, 12, 8]}' >>sizes.yaml
expect_status 0 brownout run sizes.yaml --db sizes.db --set cuts=none
report --db sizes.db --target-years 10 --plots png
expect_text page 'duty.changes_per_day=1000 10 years 12 pages, 12 KiB 10.5 years'
expect_text page 'duty.changes_per_day=4000 10 years none of those tried'
expect_text page 'flash.pages → 4 8 12 16 duty.changes_per_day=1000 ▽ 3.5 years ▽ 7.01 years ○ 10.5 years ○ 14 years'
expect_text page 'The smallest region that meets the target of 10 years is 12 pages (12 KiB): 10.5 years with duty.changes_per_day=1000.'
expect_text page 'Side by side, with 12 pages'
expect_text page 'The target is met in 2 of 8 scenarios.'
expect_equal "$(head -c 4 out/matrix-ring-pages.png | tail -c 3)" PNG
