#!/usr/bin/env bash
set -euo pipefail
# shellcheck source=tools/scripts/setup.sh
source "$(dirname "$0")/setup.sh"

usage="Usage: tools/scripts/test.sh [CTEST-OPTION]...

Installs what is missing (with apt-get, through sudo unless you are root), builds
everything in build/ and runs all the tests. '-LE torture' leaves out the slow ones."

case ${1:-} in
-h | --help) echo "$usage" && exit 0 ;;
esac

if ! install_missing build plots cmocka test; then
  require build plots cmocka
  say "Going on: the tests that need those packages will be skipped"
fi
build build all -DBROWNOUT_TESTS=ON

say "Running the tests"
cd build
exec ctest --output-on-failure --no-tests=error --no-label-summary --parallel "$cores" "$@"
