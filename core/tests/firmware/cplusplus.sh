#!/usr/bin/env bash
# Each public header compiles on its own, as C and as C++, and gives its calls C linkage.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need arm-none-eabi-gcc arm-none-eabi-g++

core=$BROWNOUT_SOURCE_DIR/core
flags=(-mcpu=cortex-m4 -mthumb -Wall -Wextra -Wpedantic -Werror -I"$core/include"
  -I"$core/posix/include")

for header in "$core"/{,posix/}include/brownout/*.h; do
  calls=$(sed -nE 's/^\w+ \*?(bo_\w+)\(.*/\1/p' "$header" | sort)
  echo "#include <brownout/${header##*/}>" | tee use.c >use.cpp
  for call in $calls; do
    echo "auto *use_$call = &$call;" >>use.cpp
  done
  arm-none-eabi-gcc -std=c99 "${flags[@]}" -fsyntax-only use.c
  for standard in c++11 c++20; do
    arm-none-eabi-g++ -std=$standard "${flags[@]}" -c use.cpp
    expect_equal "$(arm-none-eabi-nm -uj use.o | sort)" "$calls"
  done
done
