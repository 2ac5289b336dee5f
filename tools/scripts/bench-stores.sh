#!/usr/bin/env bash
# Measures the stores and prints the tables under "Figures" in docs/stores.md, which gives the method.
# Usage: tools/scripts/bench-stores.sh [BUILD_FOLDER]
# It needs sqlite3, python3 and arm-none-eabi-gcc, and about a minute. Nothing in it is timed, so any
# machine gives the same figures.
set -euo pipefail

top=$(realpath "$(dirname "$0")/../..")
build=$(realpath "${1:-$top/build}")
for tool in sqlite3 python3 arm-none-eabi-gcc "$build/brownout"; do
  command -v "$tool" >/dev/null || { echo "bench-stores.sh: $tool is missing" >&2 && exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# measure NAME WORKLOAD [KEY=VALUE]...: runs a scenario of scenarios/endurance, with those changes.
measure() {
  local settings=("name=$1" "${@:3}")
  "$build/brownout" run "$top/scenarios/endurance/$2.yaml" --db bench.db "${settings[@]/#/--set=}" \
    >run.txt || { cat run.txt >&2 && exit 1; }
}

# measure_life NAME WORKLOAD [KEY=VALUE]...: also as NAME/boots, with a boot before every change.
measure_life() {
  measure "$@"
  measure "$1/boots" "${@:2}" duty.changes_per_day=1440 duty.boots_per_day=1440
}

measure_life settings settings
measure_life counter counter
measure_life fcb log
measure_life queue log store.kind=queue
measure mount settings store.options.cache=none
for cache in none page-state page-pointer key-pointer; do
  measure "reads/$cache" settings "store.options.cache=$cache" 'workload.steps=[
    {fill: {keys: 0..31, size: 4..64}},
    {repeat: 10000, steps: [{set: {key: 0..31, size: 4..64}}, {get: {key: 0..31}}]}]'
done
"$top/tools/scripts/size-stores.py" | sed -nE 's/,//g; s/^\| ([^|]+) \| ([0-9]+) .*/\1|\2/p' >code.txt

sqlite3 -bail bench.db <<'SQL'
CREATE TEMP TABLE code (store TEXT, bytes INTEGER);
.import code.txt code

CREATE TEMP VIEW figures (name, value) AS
SELECT name, 1.0 * changes / worst_page_erases FROM scenarios WHERE name NOT LIKE '%/%' AND name <> 'mount'
UNION ALL SELECT name, changes_per_erase FROM summary WHERE name LIKE '%/boots'
UNION ALL SELECT name, mount_read_bytes FROM scenarios WHERE name = 'mount'
UNION ALL SELECT name, 100.0 * read_bytes / (SELECT read_bytes FROM scenarios WHERE name = 'reads/none')
          FROM scenarios WHERE name LIKE 'reads/%'
UNION ALL SELECT 'least code', min(bytes) FROM code WHERE store LIKE '`%`'
UNION ALL SELECT 'most code', max(bytes) FROM code WHERE store LIKE '`%`'
UNION ALL SELECT 'all code', max(bytes) FROM code;

CREATE TEMP VIEW shown AS
SELECT name, value, iif(name LIKE 'reads/%', printf('%.1f%%', value), printf('%,d', round(value))) AS text
FROM figures;

CREATE TEMP TABLE targets (name, title, peer, least, most);
INSERT INTO targets VALUES
    ('settings', 'Life, settings', '743', 750, NULL),
    ('counter', 'Life, counter', '2,500', 3300, NULL),
    ('fcb', 'Life, log, `fcb`', '1,020', 1100, NULL),
    ('queue', 'Life, log, `queue` overwriting', '1,020', 1100, NULL),
    ('mount', 'Bytes read to mount, settings, no cache', '8,640', NULL, 5000),
    ('reads/key-pointer', 'Map reads with the key cache, as a share of none', '6.2%', NULL, 5),
    ('least code', 'Code for one store, the smallest', '2,352', NULL, 4096),
    ('most code', 'Code for one store, the largest', '2,352', NULL, 4096),
    ('all code', 'Code for all six', '', NULL, 12288);

.print | Figure | Best peer | Target | Brownout | |
.print |---|---|---|---|---|
SELECT printf('| %s | %s | %,d%s or %s | %s | %s |', title, peer, ifnull(least, most),
              iif(name LIKE 'reads/%', '%', ''), iif(least IS NULL, 'less', 'more'), text,
              iif(value >= least OR value <= most, 'met', '**missed**'))
FROM targets LEFT JOIN shown USING (name) ORDER BY targets.rowid;

.print
.print | Figure | One boot | A boot for every write |
.print |---|---|---|
SELECT printf('| %s | %s | %s |', title, one.text, many.text)
FROM targets JOIN shown AS one USING (name) JOIN shown AS many ON many.name = targets.name || '/boots'
ORDER BY targets.rowid;

.print
.print | Cache | Map reads, as a share of none |
.print |---|---|
SELECT printf('| `%s` | %s |', substr(name, length('reads/') + 1), text)
FROM shown WHERE name LIKE 'reads/%' ORDER BY value DESC;
SQL
