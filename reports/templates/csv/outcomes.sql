%table SELECT run, name AS scenario, phase, tear, outcome, sum(r.cuts) AS cuts,
              max(worst_read_bytes) AS worst_read_bytes, max(worst_erases) AS worst_erases
       FROM shown JOIN recoveries AS r ON scenario_id = shown.scenario
       GROUP BY scenario_id, phase, tear, outcome;
