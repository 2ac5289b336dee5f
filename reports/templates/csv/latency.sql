%table SELECT run, name AS scenario, verb, basis, calls, median_ms, p99_ms, worst_ms
       FROM shown JOIN latency ON scenario_id = shown.scenario ORDER BY scenario_id, verb, basis;
