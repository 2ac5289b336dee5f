%table SELECT run, name AS scenario, kind, c.cuts, title, cut, replace(message, char(10), ' ') AS message, replay
       FROM shown JOIN shown_causes AS c USING (scenario) ORDER BY c.scenario, cause;
