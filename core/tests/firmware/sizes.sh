#!/usr/bin/env bash
# The size script can follow every call in the core, and no figure has grown by more than a twentieth
# over the one in the manual.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need arm-none-eabi-gcc python3

expect_status 0 "$BROWNOUT_SOURCE_DIR/tools/scripts/size-stores.py"
cat stdout
expect_equal "$(grep -cE '^\|[^|]+(\| [0-9,]+ ){3}\|$' stdout)" 8

manual=$BROWNOUT_SOURCE_DIR/docs/stores.md
grep -qF "$(head -n 1 stdout)" "$manual" || exit 0 # its figures are from another compiler
awk -F '|' '
  { gsub(/,/, "") }
  NF != 6 || $3 !~ /^ [0-9]+ $/ { next }
  FILENAME != "stdout" { for (i = 3; i <= 5; i++) stated[$2, i] = $i; next }
  { for (i = 3; i <= 5; i++) if ($i + 0 > 1.05 * stated[$2, i]) { print "grown:" $0; grown = 1 } }
  END { exit grown }' "$manual" stdout || fail "shrink the core, or update the table in $manual"
