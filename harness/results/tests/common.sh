# shellcheck shell=bash
# Starts a test in a folder that holds paper.yaml and its store.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need sqlite3 jq
here=$BROWNOUT_SOURCE_DIR/harness/results/tests
cp "$here/paper.yaml" "$BROWNOUT_BUILD_DIR/harness/results/tests/paper_store.so" .

# expect_json FILTER WANTED: of the last command's output.
expect_json() {
  expect_equal "$(jq -cr "$1" stdout)" "$2"
}

# query FILE SQL
query() {
  sqlite3 -cmd '.timeout 60000' "$@"
}

# expect_sql FILE SQL WANTED
expect_sql() {
  expect_equal "$(query "$1" "$2")" "$3"
}
