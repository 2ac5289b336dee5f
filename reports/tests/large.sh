#!/usr/bin/env bash
# Many pages and many scenarios: a bounded page, from one gnuplot process.
# shellcheck source=reports/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/reports/tests/lib.sh"

mkdir bin
printf '#!/bin/sh\necho >>"%s/calls"\nexec "%s" "$@"\n' "$PWD" "$(command -v gnuplot)" >bin/gnuplot
chmod +x bin/gnuplot
PATH=$PWD/bin:$PATH

expect_status 0 brownout run ring.yaml --set cuts=none --set flash.pages=4096
report --csv
expect_text page 'Most of 32'
expect_equal "$(csv out/pages.csv 'SELECT count(*) FROM t')" 4096
(($(wc -c <out/index.html) < 200000)) || fail 'the page grows with the chip'

echo 'matrix: {workload.seed: 1..40, flash.pages: 2..6}' >>ring.yaml
expect_status 0 brownout run ring.yaml --set cuts=none --set workload.steps.0.repeat=100 --set flash.endurance=10
report
expect_equal "$(count out/index.html '<details class="scenario"')" 200
expect_equal "$(count page 'Only the first 12 scenarios have plots')" 188
(($(wc -c <out/index.html) < 3000000)) || fail 'the page is too large'
expect_equal "$(wc -l <calls)" 2

# The command that it offers for the other plots works.
command=$(xmllint --html --xpath 'string((//pre[starts-with(., "brownout report")])[last()])' out/index.html 2>/dev/null)
eval "$command" >stdout
expect_text "$(cat stdout)" '<svg'
