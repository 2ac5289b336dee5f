#!/usr/bin/env bash
# The core builds for the processor $1 with no warning, has no mutable statics, and needs nothing but
# <string.h> and the compiler's helpers.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need arm-none-eabi-gcc

core=$BROWNOUT_SOURCE_DIR/core
target=("-mcpu=$1" -mthumb)
warnings=(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  -Wcast-align -Wcast-qual -Wundef -Wvla -Werror)

headers=$(sed -nE 's/^ *# *include *<(.*)>.*/\1/p' "$core"/src/* "$core"/include/brownout/{,*/}*.h |
  sed -E '/^(brownout\/.*|(limits|stdalign|stdbool|stddef|stdint|string)\.h)$/d')
expect_equal "$headers" ""

for level in -Os -O2; do
  arm-none-eabi-gcc -std=c11 "$level" "${target[@]}" "${warnings[@]}" -I"$core/include" \
    -nostdlib -r "$core"/src/*.c -lgcc -o core.o

  read -r _ data bss _ < <(arm-none-eabi-size core.o | tail -n 1)
  expect_equal "$data bytes of data, $bss of bss" "0 bytes of data, 0 of bss"

  needed=$(arm-none-eabi-nm -u core.o | awk '$2 !~ /^mem(cmp|cpy|move|set)$/ { print $2 }')
  expect_equal "$needed" ""

  # A name without the prefix could clash with one of the firmware's.
  names=$(arm-none-eabi-nm -g --defined-only core.o | awk '$3 !~ /^(bo_|__)/ { print $3 }')
  expect_equal "$names" ""
done
