#!/bin/bash
# docs/database.md names every table, view, column and JSON field, and no others.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

manual=$BROWNOUT_SOURCE_DIR/docs/database.md

# documented HEADING: the names in the first cells of the table under that heading.
documented() {
  awk -F'|' -v heading="$1" '/^#/ { inside = $0 == heading } inside && /^\| `/ { print $2 }' "$manual" |
    tr -cs 'a-z0-9_' '\n' | grep . | sort
}

expect_status 0 brownout run paper.yaml --json
expect_equal "$(documented '## JSON')" "$(jq -r 'keys[]' stdout | sort)"

names=$(query brownout.db "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')" | sort)
expect_equal "$(sed -n 's/^### //p' "$manual" | sort)" "$names"
for name in $names; do
  expect_equal "$(documented "### ${name/latest/summary}")" \
    "$(query brownout.db "SELECT name FROM pragma_table_info('$name')" | sort)"
done
