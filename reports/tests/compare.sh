#!/usr/bin/env bash
# brownout compare.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

# into FILE [OPTION]...
into() {
  local status=0
  brownout run ring.yaml --db "$@" >/dev/null || status=$?
  ((status <= 1)) || fail "cannot make $1"
}

# says STATUS OLD NEW TEXT [OPTION]...
says() {
  expect_status "$1" brownout compare "$2.db" "$3.db" "${@:5}"
  tr -s ' \n' ' ' <stdout >said
  expect_text said "$4"
}

into base.db
says 0 base base 'No regression (1 scenario matched by name'
expect_equal "$(wc -l <stdout)" 1

# Three pages for four: a quarter less life.
into small.db --set flash.pages=3
says 1 base small 'Worse ring life: 3.5 years → 2.63 years (-25%) changes for each erase: 128 → 96 (-25%)'
expect_text said 'Better ring read to mount: 512 B → 384 B (-25%)'
expect_text said 'Edited ring'
says 1 base small 'Worse' --tolerance 24.9
says 0 base small 'No regression' --tolerance 25%
says 1 small base 'Worse ring read to mount: 384 B → 512 B (+33.3%)'
says 1 base small '| Worse | ring | life: 3.5 years → 2.63 years (-25%) |' --markdown -

into slow.db --set flash.erase_time=30ms
says 1 base slow 'worst stall: 20.1 ms → 30.1 ms'
says 0 slow base 'Better'

into idle.db --set duty=null
says 0 base idle 'Not comparable ring life, energy a day: unknown in the new run'

sed -i 's/repeat: 1280/repeat: 3/' ring.yaml
into clean.db
into torn.db --set 'cuts.tears=[prefix]'
into uncut.db --set cuts=none
says 1 clean torn 'new violation: corrupt'
says 0 torn torn 'Still failing ring corrupt'
says 0 torn clean 'Better ring corrupt is gone'
says 0 torn uncut 'Not comparable ring corrupt was not seen'

into missed.db --set expect.min_years=10
says 1 clean missed 'newly missed: min_years'
into specimen.db --set 'cuts.tears=[prefix]' --set expect.violation=corrupt
into blind.db --set expect.violation=corrupt
says 0 clean specimen 'No regression'
says 1 specimen blind 'newly missed'

into other.db --set name=other
says 0 clean other 'New other Gone ring Nothing to compare'
into other.db --set name=broken --set 'cuts.tears=[prefix]'
says 1 clean other 'Worse broken new violation'

# Only the newest result counts, and it must be whole.
into torn.db
says 0 clean torn 'No regression'
sqlite3 torn.db 'UPDATE runs SET complete = 0'
says 1 clean torn 'did not finish'

expect_status 2 brownout compare base.db
expect_status 2 brownout compare base.db base.db --tolerance -1
