#!/usr/bin/env bash
# Which of a database's runs a report shows.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

# picks WANTED [OPTION]...: the run and name of each scenario shown.
picks() {
  local wanted=$1
  shift
  expect_status 0 brownout report --junit - "$@"
  expect_equal "$(xpath stdout '//testcase[not(skipped)]/@name' | cut -d'"' -f2 | paste -sd' ')" "$wanted"
}

expect_status 1 brownout run ring.yaml --set expect.min_years=10
expect_status 0 brownout run ring.yaml --set name=other
expect_status 0 brownout run ring.yaml
picks 'other ring'
expect_no_text stdout '<failure'
picks ring --runs last
picks 'ring (run 1) ring (run 3) other' --runs all
picks 'ring other' --runs 1,2
expect_text stdout '<failure'
picks other --scenario 'o*'

# Shards stand side by side until a whole run replaces them.
brownout run ring.yaml --shard 1/2 >/dev/null
brownout run ring.yaml --shard 2/2 >/dev/null
picks 'ring (run 4) ring (run 5)' --scenario ring

# One cell run again leaves the others; an edited matrix drops its old cells.
cp ring.yaml matrix.yaml
echo 'matrix: {flash.pages: [2, 3]}' >>matrix.yaml
brownout run matrix.yaml >/dev/null
brownout run matrix.yaml --set matrix.flash.pages=3 >/dev/null
picks 'ring[flash.pages=2] ring[flash.pages=3]' --scenario ring
picks 'ring[flash.pages=2]' --scenario 'ring[flash.pages=2]'
sed -i 's/\[2, 3\]/[3, 5]/' matrix.yaml
brownout run matrix.yaml >/dev/null
picks 'other ring[flash.pages=3] ring[flash.pages=5]'

expect_status 2 brownout report --out out --runs 99
expect_text stderr 'brownout.db: there is no run 99'
expect_status 2 brownout report --out out --scenario none
expect_text stderr "no scenario matches 'none'"
for bad in '--runs=1,' --runs=x --target-years=0 --plots=gif --out=; do
  expect_status 2 brownout report --out out "$bad"
done
expect_status 2 brownout report
[[ ! -e out ]] || fail 'a refused report wrote something'
