#!/bin/bash
# A database of version 1 stays usable. Never regenerate the sample: add one for each new version.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

# It holds a passing run of 'paper', and both shards of a failing 'torn'.
cp "$here/version-1.db" old.db

expect_status 0 brownout report --db old.db --out report
expect_text report/index.html torn
expect_status 0 brownout compare old.db old.db
expect_status 1 brownout merge --db new.db old.db --json
expect_json '[.scenario, .cuts, .violations]' '["torn",385,{"corrupt":138}]'
cmp old.db "$here/version-1.db"

# No table, view or column has gone.
columns="SELECT t.name, c.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c"
expect_equal "$(comm -23 <(query old.db "$columns" | sort) <(query new.db "$columns" | sort))" ''

expect_status 0 brownout run paper.yaml --db old.db
expect_sql old.db "SELECT verdict, cuts, round(years, 3) FROM summary WHERE name = 'paper'" \
  $'pass|10|0.342\npass|214|2.738'
