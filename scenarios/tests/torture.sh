#!/usr/bin/env bash
# The quick tier of the torture suite, narrowed by the arguments.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

suite=$BROWNOUT_SOURCE_DIR/scenarios/torture
brownout run "$suite/$1" --set matrix.tier=quick "${@:2}"
