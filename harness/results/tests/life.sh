#!/bin/bash
# Each store's projected life is within 2% of a run to its end of life.
# shellcheck source=harness/results/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/results/tests/common.sh"

cat >life.yaml <<'END'
flash: {pages: 8, page_size: 512, write_unit: 4, endurance: 3000}
cuts: none
duty: {changes_per_day: 1440}
x-settings: &settings
  - fill: {keys: 0..11, size: 32}
  - {repeat: 300, steps: [set: {key: 0..3, size: 4..64}]}
x-log: &log
  - {repeat: 300, steps: [push: {size: 8..64}]}
x-relay: &relay
  - {repeat: 100, steps: [push: {size: 8..64}, push: {size: 24}, pop, pop]}
matrix:
  case:
    map: {store: {kind: map}, workload: {steps: *settings}}
    records: {store: {kind: records}, workload: {steps: *settings}}
    fdb: {store: {kind: fdb}, workload: {steps: *settings}}
    queue: {store: {kind: queue}, workload: {steps: *relay}}
    spill: {store: {kind: spill}, workload: {steps: *relay}}
    fcb: {store: {kind: fcb, options: {overwrite: true}, keeps: 8}, workload: {steps: *log}}
    boots: {store: {kind: map}, workload: {steps: *settings}, duty.boots_per_day: 144}
END
expect_status 0 brownout run life.yaml
expect_status 0 brownout run life.yaml --set workload.until=worn_out
errors=$(query brownout.db "
  WITH lives AS (SELECT * FROM endurance JOIN scenarios ON id = scenario_id)
  SELECT name, round(100 * (brief.life_changes / whole.measured_life_changes - 1), 3) AS percent
  FROM lives AS brief JOIN lives AS whole USING (name)
  WHERE brief.run_id = 1 AND whole.run_id = 2 AND brief.steady_to < whole.measured_life_changes / 2")
echo "$errors"
expect_equal "$(awk -F'|' '$2 != "" && $2 >= -2 && $2 <= 2' <<<"$errors" | wc -l)" 7
