%table SELECT run, name AS scenario, page, address, size, p.erases, programmed_bytes
       FROM shown JOIN pages AS p ON scenario_id = shown.scenario ORDER BY scenario_id, page;
