#!/usr/bin/env bash
# A store that takes its process along costs one cut. A kill from outside, or Ctrl-C, never passes.
# shellcheck source=harness/engine/tests/toys.sh
source "$BROWNOUT_SOURCE_DIR/harness/engine/tests/toys.sh"
need pgrep ps sqlite3

short=('workload.steps=[{repeat: 2, steps: [set: {key: 0, size: 4}]}]' 'cuts.tears=[whole, prefix]' flash.page_size=64)
flaw=store.options.flaw

# `refuse` fails at the same cuts, without harm to its process.
for more in cuts.depth=1 cuts.errors=true cuts.soak=40 flash.bit_rot=10; do
  run_with 1 map.yaml "${short[@]}" $more $flaw=refuse
  cuts=$(jq .cuts stdout) stuck=$(jq .violations.stuck stdout)
  for how in exit kill; do
    run_with 1 map.yaml "${short[@]}" $more $flaw=$how
    expect_json ".cuts == $cuts and .exhaustive and .violations.crash >= $stuck"
  done
done
run_with 1 map.yaml "${short[@]}" cuts.depth=2 $flaw=exit
jq -c '[.cuts, .violations.crash]' stdout >wanted
run_with 1 map.yaml "${short[@]}" cuts.depth=2 $flaw=refuse
jq -c '[.cuts, .violations.stuck]' stdout | diff wanted -

run_with 1 map.yaml $flaw=exit store.options.always=true
expect_json '.violations == {"crash": 1} and .failures[0].cut == "uncut"'
BROWNOUT_HANG_SECONDS=0.1 run_with 1 map.yaml "${short[@]}" $flaw=wedge --fail-fast --jobs 1
expect_json '.violations == {"hang": 1}'

# start_long: starts a run that takes a while, and waits for its two workers.
start_long() {
  set -m
  brownout run map.yaml --json --db long.db --jobs 2 --set cuts.depth=3 "$@" >stdout 2>stderr &
  set +m
  pid=$!
  until mapfile -t workers < <(pgrep -P "$pid") && ((${#workers[@]} == 2)); do
    kill -0 "$pid"
    sleep 0.02
  done
}

# expect_no_workers: a killed process may take a moment to go, and stays a zombie until it is reaped.
expect_no_workers() {
  local tries
  for ((tries = 0; tries < 500; tries++)); do
    [[ $(ps -o stat= -p "${workers[*]}") == *[RSD]* ]] || return 0
    sleep 0.02
  done
  fail "a worker outlived the command"
}

last_run() {
  sqlite3 long.db "SELECT complete, (SELECT count(*) FROM scenarios WHERE verdict = 'pass')
    FROM runs ORDER BY id DESC LIMIT 1"
}

for signal in KILL TERM; do
  start_long --time-limit 1s
  kill -s "$signal" "${workers[0]}"
  expect_status 3 wait "$pid"
  expect_equal "$(last_run)" '0|0'
done

start_long
kill -INT -- "-$pid"
wait "$pid" && fail "an interrupted run passed"
expect_json '.verdict != "pass" and (.exhaustive | not)'
expect_equal "$(last_run)" '0|0'
expect_no_workers

start_long
kill -KILL "$pid"
expect_status 137 wait "$pid"
expect_equal "$(last_run)" '0|0'
expect_no_workers
