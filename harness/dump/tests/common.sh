# shellcheck shell=bash
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq

# expect_found DUMP FILTER WANTED [OPTION]...: of what inspect says about the dump.
expect_found() {
  expect_status 0 brownout inspect "$1" --json "${@:4}"
  expect_equal "$(jq -cr "$2" stdout)" "$3"
}

# poke FILE OFFSET BYTE
poke() {
  printf '%b' "\\x$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}
