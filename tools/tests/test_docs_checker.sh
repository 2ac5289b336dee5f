#!/usr/bin/env bash
# test_docs.sh must go red on each kind of mistake in a page.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

# page STATUS LINE...: `~` stands for a fence.
page() {
  printf '%s\n' '# A title, once' "${@:2}" | sed $'s/^~$/```/' >page.md
  expect_status "$1" bash "$BROWNOUT_SOURCE_DIR/tools/tests/test_docs.sh" "$PWD/page.md"
}

page 0 '[a](page.md) [b](#a-title-once) [c](https://example.org/)' '~' '[d](code.md)' '~'
page 1 '[a](page.md) [b](missing.md)'
page 1 '[a](page.md#missing)'
page 0 '<!-- test: file a/b -->' '~' "it's" '~' '<!-- test: shell -->' '~' "grep \"it's\" a/b" '~'
page 1 '<!-- test: shell -->' '~' false true '~'
page 1 '<!-- test: shell -->' '~' 'false && true' '~' '<!-- test: shell -->' '~' true '~'
page 1 '<!-- test: scenario -->' '~' 'flash: {}' '~'
page 0 '<!-- test: same CMakeLists.txt -->' '~' 'add_subdirectory(core)' '~'
page 1 '<!-- test: same CMakeLists.txt -->' '~' 'add_subdirectory(cor' '~'
page 1 '<!-- test: shel -->' '~' true '~'
page 1 '<!-- test: shell -->' 'no block'
page 1 '<!-- test: shell -->' '~' true
