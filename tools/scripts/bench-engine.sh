#!/usr/bin/env bash
# Measures the engine and prints the figures of docs/performance.md, from one run on one machine.
# Usage: tools/scripts/bench-engine.sh [BUILD_FOLDER]
# It needs jq, GNU time and perf (Debian: jq time linux-perf), two idle cores and a few minutes.
set -euo pipefail

build=$(realpath "${1:-$(dirname "$0")/../../build}")
for tool in jq /usr/bin/time perf "$build/brownout"; do
  command -v "$tool" >/dev/null || { echo "bench-engine.sh: $tool is missing" >&2 && exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# scenario PLUGIN PAGES CHANGES: the settings workload on nRF52840 pages.
scenario() {
  cat >bench.yaml <<YAML
flash: {chip: nrf52840, pages: $2}
store: {plugin: "$1"}
workload:
  steps:
    - repeat: $3
      steps:
        - set: {key: 0..31, size: 4..64}
YAML
}

# measure NAME [OPTION]...: runs bench.yaml, with one job unless told otherwise. NAME.json gets the
# result, with the whole command's wall time, CPU time and peak memory.
measure() {
  /usr/bin/time -o time.json -f '{"wall": %e, "user": %U, "system": %S, "peak": %M}' \
    "$build/brownout" run bench.yaml --json --db "$1.db" --jobs 1 "${@:2}" >result.json
  jq -s 'add | .cpu = .user + .system | .rate = .cuts / .cpu | .run_rate = .cuts_run / .cpu' \
    result.json time.json >"$1.json"
  rm "$1.db"
}

# ratio A B FIELD
ratio() {
  jq -s ".[0].$3 / .[1].$3 * 100 | round / 100" "$1.json" "$2.json"
}

# The harness's share is every sample but those in the store, in the chip's reads, programs and erases,
# and in the copies that these call. Tears, undo, witnesses, the model and the kernel are all its own.
harness_share() {
  local flash='^(bus_(read|program|erase)|read_with_care|may_call|perform|program|sim_apply|sim_blank_page)$'
  perf record -q -F 2000 --call-graph dwarf,512 -o perf.data \
    "$build/brownout" run bench.yaml --db perf.db --jobs 1 >/dev/null
  perf script -i perf.data -F ip,sym,dso --no-inline 2>/dev/null | awk -v RS= -v FS='\n' -v flash="$flash" '
    {
      frame = 1
      while (frame < NF && $frame ~ /libc\.so|@plt/) frame++
      split($frame, words, " ")
      sub(/\..*/, "", words[2])
      own += !($frame ~ /map\.so/ || words[2] ~ flash)
    }
    END { printf "%.0f%%\n", 100 * own / NR }'
  rm perf.db perf.data
}

# column PLUGIN PAGES WIDE_PLUGIN: one figure a line. WIDE_PLUGIN keeps to PAGES pages of any chip.
column() {
  scenario "$1" "$2" 600
  harness_share

  scenario "$1" "$2" 4000
  measure fast --shard 1/16
  measure plain --shard 1/64 --no-skip
  measure replay --shard 1/512 --engine replay
  ratio fast replay rate
  ratio plain replay rate

  scenario "$1" "$2" 1000
  measure short --shard 1/4
  scenario "$1" "$2" 10000
  measure long --shard 1/16
  ratio long short rate

  scenario "$3" "$2" 600
  measure small --shard 1/2
  measure large --shard 1/2 --set flash.pages=4096
  ratio large small rate

  scenario "$1" "$2" 600
  measure one
  measure two --jobs 2
  ratio one two wall
  jq '.cuts / .cuts_run * 100 | round / 100' one.json

  measure few --set 'cuts.tears=[prefix]' --jobs 2
  measure many --set cuts.depth=2 --set "cuts.sample=$(jq '.cuts * 12' few.json)" --jobs 2
  echo "$(ratio many few peak) ($(ratio many few cuts)x)"

  jq '(.rate, .run_rate) / 1000 | round * 1000' one.json

  scenario "$1" "$2" 1000000
  measure million --set cuts=none
  scenario "$1" "$2" 100000
  measure tenth --set cuts=none
  jq .wall million.json
  ratio million tenth peak
}

column "$build/guide/map.so" 2 "$build/guide/map.so" >guide
column "$build/stores/map.so" 4 "$build/harness/engine/tests/narrow_map.so" >map

echo "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $(nproc) cores"
echo
echo "| Figure | Target | The guide's store | \`map\` |"
echo "|---|---|---|---|"
paste -d '|' - guide map <<'ROWS' | sed 's/|/ | /g; s/^/| /; s/$/ |/'
The harness's own share of the profile|15% or less
Fast engine against replay, 4,000 changes|20 or more
The same with `--no-skip`|
Cuts a second with a workload ten times longer|0.8 or more
Cuts a second on a 16 MiB chip, touching the same pages|0.7 or more
Two jobs against one|1.7 or more
Cuts covered for each cut run|1.5 or more
Peak memory with many times the cuts|1.1 or less
Cuts covered a second, one core|
Cuts run a second, one core|
Seconds for a million changes, `cuts: none`|about 2
Their peak memory against 100,000 changes|1.1 or less
ROWS
