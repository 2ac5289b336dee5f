#!/bin/bash
# The database outlives sharing, signals and a full disk, and leaves strangers' files alone.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

endless=(--set 'cuts.tears=[whole]' --set cuts.soak=100000000 --jobs 1)

# start_endless: starts a run that would take hours, and returns once the database shows it.
start_endless() {
  local before
  before=$(query brownout.db 'SELECT count(*) FROM runs')
  brownout run paper.yaml "${endless[@]}" --json >stdout 2>stderr &
  pid=$!
  until [[ $(query brownout.db 'SELECT count(*) FROM runs') != "$before" ]]; do
    kill -0 "$pid"
    sleep 0.05
  done
}

# Runs that start together, on a file that none has made yet, all arrive.
pids=()
for _ in 1 2 3 4; do
  brownout run paper.yaml --jobs 1 >/dev/null &
  pids+=($!)
done
for pid in "${pids[@]}"; do wait "$pid"; done
whole="SELECT count(*), sum(cuts) FROM summary WHERE verdict = 'pass'"
expect_sql brownout.db "$whole" '4|856'

for signal in INT TERM KILL; do
  start_endless
  kill -s "$signal" "$pid"
  status=0
  wait "$pid" 2>/dev/null || status=$?
  expect_equal "$status" $((128 + $(kill -l "$signal")))
  expect_no_text stdout '"pass"'
  expect_sql brownout.db 'PRAGMA integrity_check' ok
  expect_sql brownout.db 'SELECT complete FROM runs ORDER BY id DESC LIMIT 1' 0
  expect_sql brownout.db "$whole" '4|856'
done

# A limit on file size stands in for a full disk: first for a new file, then for one that must grow.
limited() (
  ulimit -f "$1"
  exec brownout run paper.yaml --set flash.pages=1024 --set cuts=none --set duty=null --json --db "$2"
)
expect_status 3 limited 8 new.db
expect_status 3 limited $(($(wc -c <brownout.db) / 1024 + 4)) brownout.db
expect_text stderr brownout.db
expect_equal "$(cat stdout)" ''
expect_sql brownout.db "$whole" '4|856'
expect_status 0 brownout run paper.yaml --db new.db

echo 'not a database' >text.db
sqlite3 foreign.db 'PRAGMA journal_mode = WAL; CREATE TABLE runs (x)' >/dev/null
cp new.db newer.db
sqlite3 newer.db 'PRAGMA user_version = 1000'
head -c 5000 new.db >truncated.db
for file in text.db foreign.db newer.db truncated.db; do
  before=$(cksum "$file"*)
  expect_status 2 brownout run paper.yaml --db "$file"
  expect_text stderr "$file"
  expect_status 2 brownout merge --db "$file" new.db
  expect_status 2 brownout merge --db out.db "$file"
  expect_equal "$(cksum "$file"*)" "$before"
done
[[ ! -e out.db ]] || fail 'a refused merge made its output'
