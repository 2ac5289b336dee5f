#!/usr/bin/env bash
# A Cortex-M project gets the core, and nothing else, from FetchContent or add_subdirectory.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need git arm-none-eabi-gcc

outside=$BROWNOUT_SOURCE_DIR/tools/tests/outside
cc -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" "$outside/host/counter.c" -o counter.so

# A repository of the files as they are now, without the folders that only the host needs.
mkdir source
cp -R "$BROWNOUT_SOURCE_DIR"/{CMakeLists.txt,core,tools} source
git -C source init -q
git -C source symbolic-ref HEAD refs/heads/master
git -C source add .
git -C source -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
  commit -qm test

# firmware FROM WHERE
firmware() {
  cmake -S "$outside/firmware" -B "$1" -DFROM="$1" -DBROWNOUT="$2" -DADAPTER="$PWD/counter.so" \
    -DCMAKE_TOOLCHAIN_FILE="$outside/firmware/cortex-m4.cmake" -DBROWNOUT_WERROR=ON
  cmake --build "$1"
  expect_text <(arm-none-eabi-readelf -A "$1/firmware.elf") 'Tag_CPU_arch: v7E-M'
  expect_text <(arm-none-eabi-nm "$1/firmware.elf") 'T bo_map_mount'
  expect_equal "$(find "$1" -name '*.a' -printf %f)" libbrownout_core.a
  expect_text "$1/CMakeCache.txt" 'BROWNOUT_HOST:BOOL=OFF'
  expect_status 1 grep -E '^CMAKE_(BUILD_TYPE:STRING=.|INSTALL_LIBDIR)' "$1/CMakeCache.txt"
  (cd "$1" && ctest --no-tests=error --output-on-failure) >tests.txt
  expect_text tests.txt '0 tests failed out of 1'
}

firmware FetchContent "file://$PWD/source"
firmware add_subdirectory "$PWD/source"
