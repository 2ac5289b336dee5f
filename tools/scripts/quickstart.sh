#!/usr/bin/env bash
set -euo pipefail
# shellcheck source=tools/scripts/setup.sh
source "$(dirname "$0")/setup.sh"

usage="Usage: tools/scripts/quickstart.sh

Installs what is missing (with apt-get, through sudo unless you are root), builds
build/brownout, runs an example scenario and writes its report."

case ${1:-} in
"") ;;
-h | --help) echo "$usage" && exit 0 ;;
*) echo "$usage" >&2 && exit 2 ;;
esac

install_missing build plots || require build
build build brownout

scenario=scenarios/examples/settings.yaml
results=build/quickstart
rm -rf "$results"
mkdir -p "$results"

say "Running $scenario"
status=0
build/brownout run "$scenario" --db "$results/brownout.db" || status=$?
((status <= 1)) || exit "$status"
build/brownout report --db "$results/brownout.db" --out "$results/report" >/dev/null
echo "Report: $PWD/$results/report/index.html"
exit "$status"
