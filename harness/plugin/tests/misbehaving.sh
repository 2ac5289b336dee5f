#!/bin/bash
# Stores that misbehave, through the command: each costs its own cuts and nothing more.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq
export BROWNOUT_HANG_SECONDS=0.2

cp "$BROWNOUT_BUILD_DIR"/harness/plugin/tests/{tricks,flawed_unresolved,flawed_none}.so .
cat >s.yaml <<'END'
flash: {pages: 2, page_size: 256, write_unit: 4}
store:
  plugin: ./tricks.so
  options: {trick: none, when: torn}
workload:
  steps: [step, step]
cuts: {tears: [prefix], after: 1}
END

# Of 9 cuts, the 6 inside a word leave it torn.
while read -r trick kind cause; do
  expect_status 1 brownout run s.yaml --json --jobs 2 --set store.options.trick="$trick"
  expect_equal "$(jq -c '[.cuts, .violations]' stdout)" "[9,{\"$kind\":6}]"
  jq -r '.failures[0].message' stdout >message
  expect_text message "in $trick(): $cause"
done <<'END'
null_pointer crash segmentation fault (null pointer)
recurse crash stack overflow
smash crash overran a buffer
call_abort crash called abort()
call_assert crash assertion `zero == 1` failed
call_exit crash called exit(0)
call_raw_exit crash called exit(7)
call_fail crash called fail("no "head"
spin hang did not return
spin_printing hang did not return
spin_reading hang
block hang did not return
END

# With no cut at all.
expect_status 1 brownout run s.yaml --json --set store.options.trick=call_exit --set store.options.when=null
expect_equal "$(jq -r '.failures[0] | .kind + " " + .cut' stdout)" "crash uncut"

for trick in slow leak chatter; do
  expect_status 0 brownout run s.yaml --json --set store.options.trick=$trick
  expect_equal "$(jq -r .verdict stdout)" pass
  expect_equal "$(wc -l <stdout)" 1
  expect_no_text stderr "by "
done
expect_status 0 brownout replay s.yaml --cut prefix.0.2 --set store.options.trick=chatter
expect_text stdout "says: by puts"
expect_text stdout "says: by log 5"

rm brownout.db*
expect_status 2 brownout run s.yaml --set store.options.trick=poke --set store.options.when=null
expect_text stderr "s.yaml:3:11: the store 'tricks' wrote to 0x123 through"
expect_status 2 brownout run s.yaml --set store.plugin=./flawed_unresolved.so
expect_text stderr "undefined symbol: board_init"
mv flawed_none.so tricks.so
expect_status 2 brownout run s.yaml
expect_text stderr "s.yaml:4:13: unknown"
rm tricks.so
expect_status 2 brownout run s.yaml
expect_text stderr "s.yaml:3:11: cannot use the plug-in"
[[ ! -e brownout.db ]] || fail "bad input left a database"
