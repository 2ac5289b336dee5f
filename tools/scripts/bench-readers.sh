#!/usr/bin/env bash
# Measures how `brownout check` grows with its input, for docs/scenarios.md: processor time and peak
# memory at a large size and at ten times that, the least of three runs.
# Usage: tools/scripts/bench-readers.sh [BUILD_FOLDER]
# It needs GNU time (Debian: time).
set -euo pipefail

build=$(realpath "${1:-$(dirname "$0")/../../build}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# lines COUNT FORMAT
lines() {
  awk -v count="$1" -v text="$2\n" 'BEGIN { for (i = 0; i < count; i++) printf text, i % 32, i }'
}

# start PAGES: all of a scenario but its steps.
start() {
  printf '%s\n' "flash: {chip: nrf52840, pages: $1}" "store: {plugin: '$build/guide/map.so'}" \
    'cuts: {tears: [prefix]}' 'workload:' '  steps:'
}

steps() {
  start 8
  lines "$1" '    - set: {key: %d, size: 8} # %d'
}

rows() {
  { echo 'operation,key,size,time' && lines "$1" 'set,%d,8,%d'; } >rows.csv
  start 8
  echo '    - recording: rows.csv'
}

changes() {
  start 8
  echo "    - {repeat: $1, set: {key: 0..31, size: 8}}"
}

cells() {
  changes 10
  echo "matrix: {workload.seed: 1..$1}"
}

pages() {
  start "$1"
  echo '    - set: {key: 1, size: 8}'
}

# measure KIND COUNT: prints seconds and KiB.
measure() {
  "$1" "$2" >bench.yaml
  rm -f times
  for _ in 1 2 3; do
    /usr/bin/time -a -o times -f '%U %S %M' "$build/brownout" check bench.yaml >/dev/null
  done
  awk '{ print $1 + $2, $3 }' times | sort -n | head -n 1
}

for job in 'steps 10000' 'rows 100000' 'changes 100000' 'cells 100' 'pages 4096'; do
  read -r kind count <<<"$job"
  small=$(measure "$kind" "$count")
  large=$(measure "$kind" $((10 * count)))
  awk '{ printf "%7d %-8s %5.2f s %4.0f MiB   ten times that: %5.2f s %4.0f MiB\n",
         $1, $2, $3, $4 / 1024, $5, $6 / 1024 }' <<<"$count $kind $small $large"
done
