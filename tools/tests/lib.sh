# shellcheck shell=bash
# Sourced first by every command-line test. It stops the test at the first failing command, and
# moves it to an empty folder that is removed at exit. ctest puts `brownout` on PATH and sets
# BROWNOUT_SOURCE_DIR, BROWNOUT_BUILD_DIR and BROWNOUT_SANITIZED (0 or 1).
set -Eeuo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "FAIL: ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND" >&2' ERR
cd "$scratch"

# fail MESSAGE
fail() {
  echo "FAIL: ${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >&2
  exit 1
}

# expect_status STATUS COMMAND...: runs the command, with its output in ./stdout and ./stderr.
expect_status() {
  local wanted=$1 status=0
  shift
  "$@" >stdout 2>stderr || status=$?
  if ((status != wanted)); then
    cat stdout stderr >&2
    fail "exit status $status, not $wanted: $*"
  fi
}

# expect_text FILE TEXT
expect_text() {
  grep -qF -- "$2" "$1" || fail "'$2' is not in $1, which starts:"$'\n'"$(head -c 4000 "$1")"
}

# expect_no_text FILE TEXT
expect_no_text() {
  [[ -r $1 ]] || fail "$1 is missing"
  ! grep -F -- "$2" "$1" >&2 || fail "'$2' is in $1"
}

# expect_equal FOUND WANTED
expect_equal() {
  [[ $1 == "$2" ]] || fail "found '$1', not '$2'"
}

# skip REASON: skips the test; under BROWNOUT_NO_SKIP=1, as in CI, fails it.
skip() {
  [[ ${BROWNOUT_NO_SKIP:-0} == 0 ]] || fail "cannot run: $*"
  echo "skipped: $*"
  exit 77
}

# need PROGRAM...: skips the test unless each is on PATH.
need() {
  local program
  for program; do
    command -v "$program" >/dev/null || skip "$program is not installed"
  done
}
