#!/usr/bin/env bash
# The command's own words, and the argument parsing that all subcommands share.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

# refused MESSAGE WORD...
refused() {
  expect_status 2 brownout "${@:2}"
  expect_text stderr "$1"
  expect_equal "$(ls)" $'stderr\nstdout'
  expect_equal "$(<stdout)" ""
}

[[ $(brownout --version) =~ ^brownout\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
expect_equal "$(brownout help)" "$(brownout --help)"
for command in run replay report merge compare check init list inspect image; do
  expect_status 0 brownout --help
  expect_text stdout "  $command "
  expect_status 0 brownout "$command" --help
  expect_text stdout "Usage: brownout $command"
  expect_equal "$(brownout help "$command")" "$(<stdout)"
  expect_equal "$(awk 'length > 80' stdout)" ""
done

refused "Usage: brownout COMMAND"
refused "unknown command 'rnu'; did you mean 'run'?" rnu
refused "unknown command 'reprot'; did you mean 'report'?" help reprot
refused "unknown command 'xylophone'" xylophone
expect_no_text stderr "did you mean"
refused "unknown option '--verison'; did you mean '--version'?" --verison
refused "to run it: brownout run a.yaml" a.yaml
refused "unknown option '--jbos'; did you mean '--jobs'?" run a.yaml --jbos=2
refused "unknown option '-json'; did you mean '--json'?" run a.yaml -json
refused "unknown option '--fail'" run a.yaml --fail
refused "--json takes no value" run a.yaml --json=yes
refused "--db needs a value" run a.yaml --db
refused "--db needs a value" run a.yaml --db --json
refused "--db needs a value" run a.yaml --db=
refused "--jobs takes a whole number, not '-1'" run a.yaml --jobs -1
refused "--jobs takes a whole number, not '2x'" run a.yaml --jobs 2x
refused "--jobs is at least 1" run a.yaml --jobs 0
refused "--jobs is at most" run a.yaml --jobs 18446744073709551617
refused "--engine takes fast|replay, not 'fas'" run a.yaml --engine fas
refused "expected SCENARIO" run
refused "unexpected argument 'c.db'" compare a.db b.db c.db
refused "--out DIR is missing" report

# Both forms of a value, on either side of an operand; a repeated option; `--` before an odd name.
cp "$BROWNOUT_SOURCE_DIR/scenarios/examples/settings.yaml" ./-odd.yaml
expect_status 0 brownout run --db=a.db --set cuts=none --set=name=a=b --json -- -odd.yaml
expect_text stdout '"a=b"'
expect_status 0 brownout run ./-odd.yaml --db b.db -j1 --set cuts=none
[[ -s a.db && -s b.db ]]

# Results that could not be written are a failure of the tool.
expect_status 3 bash -c 'brownout --version >/dev/full'
expect_status 3 bash -c 'brownout run --help >/dev/full'
