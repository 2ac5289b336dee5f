#!/usr/bin/env bash
# Files that are refused, a machine without gnuplot, and outputs that cannot be written.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

expect_status 0 brownout run ring.yaml

# refused FILE CAUSE
refused() {
  local before
  before=$(ls -A bad && cat bad/* | cksum)
  expect_status 2 brownout report --db "$1" --out out
  expect_text stderr "$1: $2"
  expect_status 2 brownout compare brownout.db "$1"
  expect_text stderr "$1: $2"
  expect_status 2 brownout compare "$1" brownout.db
  expect_equal "$(ls -A bad && cat bad/* | cksum)" "$before"
  [[ ! -e out ]] || fail 'a refused report wrote something'
}

mkdir bad
touch bad/empty
cp ring.yaml bad/text
sqlite3 bad/foreign 'PRAGMA journal_mode = WAL; CREATE TABLE t (x)' >/dev/null
echo 'left by its owner' >bad/foreign-wal
cp brownout.db bad/newer
sqlite3 bad/newer 'PRAGMA user_version = 999'
head -c 5000 brownout.db >bad/cut-short
refused bad/missing 'No such file'
refused bad 'not a Brownout database'
refused bad/empty 'not a Brownout database'
refused bad/text 'not a Brownout database'
refused bad/foreign 'not a Brownout database'
refused bad/newer 'written by a newer Brownout'
refused bad/cut-short 'cannot read the database'

before=$(cksum <brownout.db)
expect_status 2 brownout report --junit brownout.db
expect_status 2 brownout report --markdown brownout.db
expect_status 2 brownout report --out ring.yaml
expect_text stderr 'cannot write'
expect_status 3 brownout report --markdown /dev/full
expect_status 0 brownout report --out 'new/ré port' --csv
expect_equal "$(cat stdout)" 'new/ré port/index.html'
expect_equal "$(cksum <brownout.db)" "$before"

echo 'an earlier step' >summary.md
expect_status 0 brownout report --markdown summary.md
expect_text summary.md 'an earlier step'
grep -q '^## ' summary.md

# Without gnuplot, and with one that fails.
mkdir bin
brownout=$(command -v brownout)
for cause in 'gnuplot is not installed' 'gnuplot failed (no terminal)'; do
  expect_status 0 env PATH="$PWD/bin" "$brownout" report --out out
  expect_text stderr "$cause"
  expect_text out/index.html "$cause"
  expect_text out/index.html 'apt install gnuplot-nox'
  expect_text out/index.html '<td>Changes until a page wears out</td><td class="n">1,279,872</td>'
  expect_text out/index.html '<details open><summary>Wear as a table'
  expect_no_text out/index.html '<figure'
  expect_status 3 env PATH="$PWD/bin" "$brownout" report --out out --plots svg
  printf '#!/bin/sh\necho no terminal >&2\nexit 1\n' >bin/gnuplot
  chmod +x bin/gnuplot
done

# A user's start-up file does not reach the plots.
echo 'exit' >.gnuplot
HOME=$PWD report --runs latest
