#!/usr/bin/env bash
# An installed tree, moved elsewhere, serves a new user, pkg-config, CMake, man and bash.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need pkg-config groff

outside=$BROWNOUT_SOURCE_DIR/tools/tests/outside
prefix="$PWD/moved é"
cmake --install "$BROWNOUT_BUILD_DIR" --prefix "$PWD/first" >/dev/null
mv first "$prefix"
PATH=$prefix/bin:$PATH
expect_status 1 grep -rIlF -e "$BROWNOUT_SOURCE_DIR/" -e "$BROWNOUT_BUILD_DIR/" -e "$PWD" "$prefix"

mkdir empty
(cd empty && brownout init && brownout run . && brownout report --out report)
expect_text empty/report/index.html '<html'
brownout check "$prefix/share/brownout/examples"
expect_text "$prefix/share/brownout/scenario.schema.json" '"workload"'

# Every header stands alone, and needs nothing that was not installed.
for header in "$prefix"/include/brownout/*.h; do
  cc -std=c11 -Wall -Wextra -Werror -fsyntax-only -I "$prefix/include" "$header"
done

ln -s "$prefix" linked
read -ra flags <<<"$(PKG_CONFIG_PATH=$(echo "$PWD"/linked/lib*/pkgconfig) pkg-config --cflags --libs brownout)"
cc "$outside/host/unit.c" "${flags[@]}" -o unit
./unit

cmake -S "$outside/host" -B "host build" -DCMAKE_PREFIX_PATH="$prefix"
cmake --build "host build"
cd "host build"
expect_status 0 ctest --no-tests=error -R '^(boots|unit)$'
expect_text stdout '0 tests failed out of 2'
expect_status 8 ctest -R flawed --output-on-failure
expect_text stdout 'brownout replay'
cd ..

# The manual's project, around the files that init writes.
brownout init --adapter map starter
cp "$outside/starter/CMakeLists.txt" starter
cmake -S starter -B starter/build -DCMAKE_PREFIX_PATH="$prefix"
cmake --build starter/build
(cd starter/build && ctest --no-tests=error --output-on-failure)

groff -man -Tascii -P-cbou -ww -rLL=200n "$prefix/share/man/man1/brownout.1" >man.txt 2>warnings
expect_equal "$(<warnings)" ""

# shellcheck source=tools/package/completion.bash
source "$prefix/share/bash-completion/completions/brownout"
completions() {
  COMP_WORDS=(brownout "$@")
  COMP_CWORD=$#
  _brownout brownout "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
  echo "${COMPREPLY[*]}"
}

for command in $(brownout --help | sed -nE 's/^  ([a-z]+) .*/\1/p'); do
  expect_equal "$(completions "$command")" "$command"
  brownout "$command" --help >help.txt
  # The man page holds every word of the help, in order.
  expect_text <(tr -s ' \n' ' ' <man.txt) "$(sed 's/^Usage: //; /^Options:$/d' help.txt | tr -s ' \n' ' ')"
  expect_equal "$(completions "$command" --)" \
    "$(grep -oE '^  (-., )?--[^ ]+' help.txt | grep -oE -- '--.*' | paste -sd ' ')"
done
expect_equal "$(completions rep)" "replay report"
expect_equal "$(completions help co)" "compare"
expect_equal "$(completions run --engine '')" "fast replay"
expect_equal "$(completions run --engine = r)" "replay"
expect_equal "$(completions run --jobs '')" ""
expect_equal "$(completions run --json man.)" "man.txt"
expect_equal "$(completions report --out m)" "moved é"
