#!/usr/bin/env bash
# The JSON Schema agrees with the parser.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

/usr/bin/python3 -c 'import jsonschema, yaml' || skip "python3-jsonschema or python3-yaml is missing"
/usr/bin/python3 "$BROWNOUT_SOURCE_DIR/harness/scenario/tests/compare_schema.py" "$BROWNOUT_SOURCE_DIR" \
  "$BROWNOUT_BUILD_DIR/harness/scenario/parse_scenario"
