#!/usr/bin/env bash
# Users' text stays text in every format, wherever in the database it stands.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

sed -i 's/repeat: 1280/repeat: 3/' ring.yaml
echo 'matrix: {workload.seed: [1, 2], flash.pages: [2, 4]}' >>ring.yaml
expect_status 1 brownout run ring.yaml --db clean.db --set 'cuts.tears=[prefix]'

# plant TEXT: puts it in each column that a user's files or store can fill.
plant() {
  local text
  text="CAST(x'$(printf %s "$1" | od -An -v -tx1 | tr -d ' \n')' AS TEXT)"
  cp clean.db brownout.db
  sqlite3 brownout.db "
    UPDATE runs SET command = $text, directory = $text;
    UPDATE scenarios SET name = $text || id, base_name = $text, path = $text, text = $text, store = $text;
    UPDATE settings SET value = $text || value;
    UPDATE chips SET name = $text, source = $text;
    UPDATE latency SET verb = $text || verb;
    UPDATE causes SET title = $text;
    UPDATE failures SET message = $text, replay = $text;"
}

# stays_text TEXT SHOWN: SHOWN is how it should read.
stays_text() {
  plant "$1"
  rm -rf out summary.md
  report --csv --plots svg --junit junit.xml --markdown summary.md
  [[ ! -e ran ]] || fail "gnuplot ran a command in: $1"
  xmllint --noout junit.xml out/*.svg
  iconv -f UTF-8 -t UTF-16 out/index.html out/*.csv summary.md >/dev/null
  expect_equal "$(xpath junit.xml 'string(//testcase/@name)')" "${2}1"
  expect_equal "$(xmllint --html --xpath 'string(//h1)' out/index.html 2>/dev/null)" "$2"
  expect_equal "$(csv out/scenarios.csv "SELECT ltrim(base_name, '''') FROM t LIMIT 1")" "$2"
  expect_equal "$(csv out/failures.csv "SELECT count(*) FROM t WHERE title GLOB '[=+@-]*'")" 0
  expect_no_text out/index.html '<u>'
  grep -v '^    ' summary.md >prose.md
  expect_no_text prose.md '<u>'
  expect_equal "$(grep '^|' summary.md | sed 's/\\.//g' | tr -cd '|\n' | sort -u)" '|||||||||'

  # As a title, a key entry, a label and a tic. Zero-width spaces break up gnuplot's own escapes.
  local plot
  for plot in out/*-pages.svg out/matrix-*-life.svg "$(find out -name '*-latency.svg' | head -1)"; do
    xpath "$plot" 'string(/)' | sed 's/\xe2\x80\x8b//g' >drawn
    (($(count drawn "$2") >= 2)) || fail "$plot does not show: $2"
  done

  expect_status 1 brownout compare clean.db brownout.db --markdown compare.md
  expect_text stdout "  ${2}1"
  expect_no_text compare.md '<u>'
}

# shellcheck disable=SC2016,SC1003
for text in '`touch ran`";system "touch ran' "=1,\"a\"|@x %s%n';!touch ran;'" \
  '<u>&#x3c;]]></svg> id="a" url(#b)' '\n\U+41 x_1^{a} {{db}} $y é\'; do
  stays_text "$text" "$text"
done
stays_text $'a\n!touch ran\r\e[0m\t\xff\xc3"\xe2\x80' 'a␊!touch ran␍␛[0m␉��"��'

# The page stands alone, and its ids are unique and all that its links name.
grep -oE "<[a-z][^<>]* id=[\"'][^\"']*" out/index.html | sed -E "s/.* id=.//" | sort >ids
expect_equal "$(uniq -d ids)" ''
grep -oE "href=[\"']#[^\"']*" out/index.html | cut -d'#' -f2 | sort -u >links
expect_equal "$(comm -13 ids links)" ''
expect_equal "$(grep -oE "(href|src)=[\"'][^#]....|<script|@import" out/index.html | cut -c7- | sort -u)" data:

# A command in the page gives bash the very bytes of the path.
plant $'it\'s `touch ran`\n\xff'
report --scenario '*1'
command=$(xmllint --html --xpath 'string(//pre[starts-with(., "brownout run")])' out/index.html 2>/dev/null)
eval "words=($command)"
# shellcheck disable=SC2154
expect_equal "${words[2]}" $'it\'s `touch ran`\n\xff'
