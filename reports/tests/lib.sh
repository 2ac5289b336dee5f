# shellcheck shell=bash
# Sourced by the tests of reports. They start with ring.yaml, a scenario for ring_store.c.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need gnuplot sqlite3 xmllint

cp "$BROWNOUT_BUILD_DIR/reports/tests/ring_store.so" .
cat >ring.yaml <<'END'
name: ring
flash:
  pages: 4
  page_size: 1KiB
  write_unit: 4
  endurance: 10000
  program_time: 10us
  erase_time: 20ms
  read_time: 1us
  current: 10mA
  read_current: 10mA
  voltage: 2V
store: {plugin: ./ring_store.so}
workload:
  steps:
    - repeat: 1280
      steps:
        - set: {key: 0, size: 16}
cuts: {tears: [whole], after: 1}
duty: {changes_per_day: 1000}
END

# shellcheck disable=SC2034
violation_box="<polygon fill = 'rgb(179,  53,  11)'"

# report [OPTION]...: writes out/index.html with no warning, and its words alone to ./page.
report() {
  expect_status 0 brownout report --out out "$@"
  expect_equal "$(cat stderr)" ""
  sed -e '/<style>/,/<\/style>/d' out/index.html | tr '\n' ' ' | sed -e 's/<[^>]*>/ /g' -e 's/  */ /g' >page
}

# count FILE TEXT: how often the text stands in the file.
count() {
  { grep -oF -- "$2" "$1" || true; } | wc -l
}

# xpath FILE EXPRESSION
xpath() {
  xmllint --xpath "$2" "$1"
}

# csv FILE QUERY: runs the query on the file, as the table t.
csv() {
  sqlite3 :memory: ".import --csv $1 t" "$2"
}
