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

for scenario in scenarios/specimens/*.yaml; do
  declared=$(sed -n 's/.*expect\.violation: \([a-z]*\).*/\1/p' "$scenario")
  echo "$declared" >>kinds
  expect_status 0 brownout run "$scenario" --json
  mv stdout cells
  expect_equal "$(jq -sc --arg kind "$declared" '[.[0].violations[$kind] > 0, .[1].violations]' cells)" '[true,{}]'

  jq -r '.failures[] | .kind, .replay' cells >failures
  [[ -s failures ]] || fail "$scenario printed no failure"
  while read -r kind && read -r command; do
    expect_status 1 bash -c "$command"
    expect_text stdout "$kind"
  done <failures
done
expect_equal "$(sort -u kinds | xargs)" 'corrupt crash flip hang lost rule stuck unmountable'
