#!/usr/bin/env bash
# Builds the micro:bit example, and runs it on QEMU's model of that board and its flash controller.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need arm-none-eabi-gcc qemu-system-arm

expect_status 0 cmake -S "$BROWNOUT_SOURCE_DIR/core/examples/microbit" -B build -DCMAKE_C_FLAGS=-Werror
expect_status 0 cmake --build build
expect_status 0 timeout 120 qemu-system-arm -M microbit -semihosting -nographic \
  -kernel build/microbit.elf </dev/null

cat stdout stderr | tee output
for store in map queue fcb records fdb spill; do
  expect_text output "$store: counted to"
done
expect_text output "100 resets, nothing lost"
