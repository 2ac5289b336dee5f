#!/usr/bin/env bash
# Measures the engine and prints the table of docs/performance.md, from one run on one machine.
# Usage: tools/scripts/bench-engine.sh [BUILD_FOLDER]
# It needs jq, GNU time and perf (Debian: jq time linux-perf), two idle cores and about two minutes.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

top=$(realpath "$(dirname "$0")/../..")
build=$(realpath -m "${1:-$top/build}")
for tool in jq /usr/bin/time "$build/brownout"; do
  command -v "$tool" >/dev/null || { echo "bench-engine.sh: $tool is missing" >&2 && exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# scenario CHANGES: the settings workload, for $store on $pages pages of an nRF52840.
scenario() {
  cat >bench.yaml <<YAML
flash: {chip: nrf52840, pages: $pages}
store: $store
workload:
  steps:
    - repeat: $1
      set: {key: 0..31, size: 4..64}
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

# The harness's share is every sample but those in the store and in the chip's reads, programs and erases.
# Tears, undo, witnesses, the model and SQLite are its own. A sample in libc or the kernel goes to the code
# that called it, or that it interrupted.
harness_share() {
  local flash='^(bus_(read|program|erase)|read_with_care|perform|sim_apply|sim_blank_page)$'
  if ! perf record -q -F 2000 --call-graph dwarf,512 -o perf.data \
    "$build/brownout" run bench.yaml --db perf.db --jobs 1 >/dev/null; then
    echo 'unknown: perf did not run'
    return
  fi
  perf script -i perf.data -F ip,sym,dso --no-inline 2>/dev/null | awk -v RS= -v FS='\n' -v flash="$flash" '
    {
      frame = 1
      while (frame < NF && $frame ~ /libc\.so|@plt|kernel|vdso/) frame++
      split($frame, words, " ")
      sub(/\..*/, "", words[2])
      own += !($frame ~ /map\.so/ || words[2] ~ flash)
    }
    END { printf "%.1f%%\n", 100 * own / NR }'
  rm perf.db perf.data
}

# column STORE PAGES: one figure a line. The store keeps to PAGES pages of any chip.
column() {
  local store=$1 pages=$2
  scenario 600
  harness_share

  scenario 4000
  measure fast --shard 1/12
  measure replay --shard 1/512 --engine replay
  ratio fast replay rate

  scenario 1000
  measure short --shard 1/6
  scenario 10000
  measure long --shard 1/60
  ratio long short rate

  scenario 600
  measure one
  measure large --shard 1/2 --set flash.pages=4096
  ratio large one rate
  measure two --jobs 2
  ratio one two wall
  jq '.cuts / .cuts_run * 100 | round / 100' one.json

  measure few --jobs 2 --set 'cuts.tears=[prefix]'
  measure many --jobs 2 --set cuts.depth=2 --set "cuts.sample=$(jq '.cuts * 12' few.json)"
  echo "$(ratio many few peak), at $(jq -s '.[0].cuts / .[1].cuts | round' many.json few.json) times the cuts"

  jq '(.rate, .run_rate) / 1000 | round * 1000' one.json
}

column "{plugin: $(jq -n --arg path "$build/guide/map.so" '$path')}" 2 >guide
echo >>guide
column '{kind: map, options: {pages: 4}}' 4 >map
cp "$top/scenarios/examples/settings.yaml" bench.yaml
measure example --jobs 2
jq -r '"\(.cuts) cuts, \(.wall) s, \(.peak / 1024 | ceil) MB"' example.json >>map

echo "Measured on $(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $(nproc) cores."
echo
echo "| Figure | Target | The guide's store | \`map\` |"
echo "|---|---|---|---|"
paste -d '|' - guide map <<'ROWS' | sed -E 's/([0-9])([0-9]{3})\b/\1,\2/g; s/\|/ | /g; s/^/| /; s/$/ |/; s/  +/ /g'
The harness's own share of the profile|15% or less
Cuts a second, fast engine against replay, 4,000 changes|20 or more
Cuts a second, 10,000 changes against 1,000|0.8 or more
Cuts a second, a 16 MiB chip against just the pages used|0.7 or more
Speed, two jobs against one|1.7 or more
Cuts covered for each cut run|1.5 or more
Peak memory, depth 2 against one tear at depth 1|1.1 or less
Cuts covered a second, one core|
Cuts run a second, one core|
`scenarios/examples/settings.yaml` on two cores|100,000 cuts, 20 s, 100 MB
ROWS
