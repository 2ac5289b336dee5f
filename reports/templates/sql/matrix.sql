-- A matrix as a grid. One axis runs across: the number of pages if it varies, else the last axis. The
-- other axes together name a `series`, which is a row of the grid and a line of the plot.

CREATE TEMP TABLE axes AS
SELECT min(scenario) OVER (PARTITION BY base_name, path, iif(scope = 'latest', shard, run)) AS matrix,
       scenario, position, key, value
FROM shown JOIN settings ON scenario_id = scenario AND kind = 'axis', context;
CREATE INDEX temp.axes_by_scenario ON axes (scenario, position);

CREATE TEMP TABLE matrices AS
WITH ranked AS (
    SELECT matrix, key, key GLOB '*pages' AND count(DISTINCT pages) > 1 AS by_pages,
           count(DISTINCT scenario) AS cell_count, count(DISTINCT value) > 1 AS varies, position
    FROM axes JOIN shown USING (scenario) GROUP BY matrix, key)
SELECT matrix, base_name, key AS across, by_pages, cell_count,
       'matrix-' || slug(base_name)
           || iif(count(*) OVER (PARTITION BY slug(base_name)) > 1, '.' || matrix, '') AS stem
FROM (SELECT *, row_number() OVER (PARTITION BY matrix ORDER BY by_pages DESC, varies DESC, position DESC) AS n
      FROM ranked)
JOIN shown ON scenario = matrix
WHERE n = 1 AND cell_count > 1;

CREATE TEMP TABLE cells AS
SELECT *, min(scenario) OVER (PARTITION BY matrix, series) AS series_id,
       min(scenario) OVER (PARTITION BY matrix, step) AS step_id
FROM (SELECT matrix, a.value AS step, s.*,
             coalesce((SELECT group_concat(iif(value GLOB '[0-9]*' OR value IN ('true', 'false'),
                                               key || '=' || value, value), ', ')
                       FROM axes WHERE scenario = a.scenario AND key <> across), s.store) AS series
      FROM matrices JOIN axes AS a USING (matrix) JOIN shown AS s USING (scenario)
      WHERE a.key = across);
CREATE INDEX temp.cells_by_series ON cells (matrix, series_id, step_id);

-- For each series, the smallest region that lasts long enough and broke no check or other limit.
CREATE TEMP TABLE smallest AS
SELECT matrix, series_id, series, max(target) AS goal,
       (SELECT scenario FROM cells
        WHERE matrix = c.matrix AND series_id = c.series_id AND years >= target
          AND status NOT IN ('fail', 'incomplete')
        ORDER BY bytes LIMIT 1) AS best,
       dense_rank() OVER (PARTITION BY matrix ORDER BY series_id) - 1 AS line
FROM cells AS c JOIN matrices USING (matrix)
WHERE by_pages AND years IS NOT NULL
GROUP BY matrix, series_id;

CREATE TEMP VIEW smallest_regions AS
SELECT m.matrix, m.series_id, m.series AS "Configuration",
       life_text(goal) AS ">Target",
       coalesce(counted(c.pages, 'page') || ', ' || size_text(c.bytes), 'none of those tried') AS ">Smallest region",
       coalesce(c.life, '–') AS ">Life"
FROM smallest AS m LEFT JOIN shown AS c ON c.scenario = best
WHERE goal IS NOT NULL;

-- The cells that stand side by side as bars: where pages vary, those of the size that most series
-- have a life for; else all. Of several such sizes, the smallest in which one meets the target, and
-- failing that the largest.
CREATE TEMP TABLE rivals AS
SELECT c.*, CASE WHEN by_pages THEN series
                 ELSE (SELECT group_concat(value, ', ') FROM axes WHERE scenario = c.scenario) END AS rival
FROM cells AS c JOIN matrices USING (matrix)
WHERE NOT by_pages
   OR step_id = (SELECT step_id FROM cells WHERE matrix = c.matrix
                 GROUP BY step_id ORDER BY count(years) DESC, count(*) DESC,
                          iif(max(years >= target), min(pages), 1e9 - min(pages)) LIMIT 1);

CREATE TEMP VIEW bars AS
SELECT matrix, scenario, rival, 'life' AS plot, years AS amount, life AS amount_text, target AS goal FROM rivals
UNION ALL
SELECT matrix, scenario, rival, 'changes-per-erase', changes_per_erase, figure(changes_per_erase), NULL FROM rivals
UNION ALL
SELECT matrix, scenario, rival, 'amplification', write_amplification, figure(write_amplification) || '×', NULL FROM rivals
UNION ALL
SELECT matrix, scenario, rival, 'stall', worst_stall_ms, stall, NULL FROM rivals
UNION ALL
SELECT matrix, scenario, rival, 'mount', mount_read_bytes, size_text(mount_read_bytes), NULL FROM rivals;
