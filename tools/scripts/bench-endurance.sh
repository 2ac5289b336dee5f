#!/usr/bin/env bash
# Measures long runs with no cuts, their reports, and projected life against a run to the end of life.
# It prints the figures of docs/endurance.md. Times are CPU time, gnuplot's included.
# Usage: tools/scripts/bench-endurance.sh [BUILD_FOLDER]
# It needs jq, GNU time and gnuplot (Debian: jq time gnuplot-nox), and about a minute.
set -euo pipefail

root=$(realpath "$(dirname "$0")/../..")
brownout=$(realpath "${1:-$root/build}")/brownout
for tool in jq gnuplot /usr/bin/time "$brownout"; do
  command -v "$tool" >/dev/null || { echo "bench-endurance.sh: $tool is missing" >&2 && exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
settings=$root/scenarios/endurance/settings.yaml

# timed ARGUMENT...: runs brownout, and prints its CPU seconds and peak memory in MB.
timed() {
  /usr/bin/time -o time -f '%U %S %M' "$brownout" "$@" >out
  awk '{ printf "%.2f %.1f\n", $1 + $2, $3 * 1024 / 1e6 }' time
}

# speed LABEL [OPTION]...
speed() {
  local run report
  rm -f brownout.db
  run=$(timed run "$settings" "${@:2}")
  report=$(timed report --out report)
  printf '| %s | %s s | %s MB | %s s | %s kB |\n' "$1" "${run% *}" "${run#* }" "${report% *}" \
    $(($(wc -c <report/index.html) / 1000))
}

# life STORE SCENARIO [OPTION]...
life() {
  local run
  run=$(timed run "${@:2}" --set "store.kind=$1" --set workload.until=worn_out --json)
  jq -r --arg seconds "${run% *}" '"| \(.store) | \(.life_changes | round) | \(.measured_life_changes) | \(
    (.life_changes / .measured_life_changes - 1) * 1e4 | round / 100)% | \($seconds) s |"' out
}

echo '| Settings workload | Run | Peak memory | Report | Page |'
echo '|---|---|---|---|---|'
speed '100,000 changes' --set workload.steps.0.repeat=100000
speed '1,000,000 changes' --set workload.steps.0.repeat=1000000
speed '10,000,000 changes' --set workload.steps.0.repeat=10000000 --set flash.endurance=100000
speed '1,000,000 changes on 4,096 pages' --set workload.steps.0.repeat=1000000 --set flash.pages=4096
speed '200 scenarios of 2,000 changes' --set workload.steps.0.repeat=2000 \
  --set 'matrix={workload.seed: 1..20, flash.pages: 2..11}'

echo
echo '| Store | Projected changes | To the end of life | Error | Run |'
echo '|---|---|---|---|---|'
for store in map records fdb; do
  life "$store" "$settings" --set workload.steps.0.repeat=1000
done
for store in queue fcb; do
  life "$store" "$root/scenarios/endurance/log.yaml" --set workload.steps.0.repeat=1000
done
life spill "$settings" --set 'workload.steps=[{repeat: 50, steps: [push: {size: 24}]}, drain]'
