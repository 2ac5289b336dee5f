#!/bin/bash
# Every specimen is caught as the kind that it declares, survives its weaker fault, and fails again
# under each replay command that its run printed.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need jq

mkdir scenarios
cp -r "$BROWNOUT_SOURCE_DIR/scenarios/specimens" scenarios
ln -s "$BROWNOUT_BUILD_DIR" build

for source in scenarios/specimens/*.c; do
  [[ $source == */sound.c || -f ${source%.c}.yaml ]] || fail "$source has no scenario"
done

expect_status 0 brownout run scenarios/specimens --json --jobs 1
mv stdout cells
sed -n 's/.*expect\.violation: \([a-z]*\).*/\1/p' scenarios/specimens/*.yaml | sort -u | xargs >kinds
expect_equal "$(cat kinds)" 'corrupt crash flip hang lost rule stuck unmountable'

# Each cell as NAME, then a kind that it has a failure for, or "clean".
jq -r '.scenario + " " + (if .violations == {} then "clean" else .failures[].kind end)' cells >found
for scenario in scenarios/specimens/*.yaml; do
  name=$(basename "$scenario" .yaml)
  [[ $(<"$scenario") =~ expect\.violation:\ ([a-z]+) ]]
  expect_text found "${name}[fault=finds] ${BASH_REMATCH[1]}"
  expect_text found "${name}[fault=weaker] clean"
done

jq -r '.failures[] | .kind, .replay' cells >failures
while read -r kind && read -r command; do
  expect_status 1 bash -c "$command"
  expect_text stdout "Verdict: $kind"
done <failures
