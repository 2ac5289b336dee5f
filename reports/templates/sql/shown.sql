-- `shown`: a row for each chosen scenario, with its figures and the words for them.

-- Worst first. Only `pass` says that the store survived every cut.
CREATE TEMP TABLE statuses (status TEXT PRIMARY KEY, severity, tone, sign, badge);
INSERT INTO statuses VALUES
    ('fail',       1, 'bad',  '✕', 'Fail'),
    ('incomplete', 2, 'warn', '!', 'Incomplete'),
    ('shard',      3, 'warn', '◐', 'One shard'),
    ('sampled',    4, 'warn', '◐', 'Sampled'),
    ('pass',       5, 'good', '✓', 'Pass'),
    ('caught',     5, 'good', '✓', 'Caught'),
    ('wear',       5, 'calm', '○', 'Wear only');

CREATE TEMP TABLE measured AS
SELECT m.scenario_id AS scenario, m.run_id AS run, m.name, s.base_name, s.path, s.fingerprint, m.store,
       m.chip, c.pages, c.bytes, c.endurance, c.reads_timed, m.verdict, m.complete, r.shard, r.shards,
       s.expected_violation, m.changes, s.operations, m.erases, m.worst_page_erases,
       m.cuts, m.cuts_run, m.cuts_left_out, m.exhaustive, m.violations,
       e.changes_per_day, e.boots_per_day, e.status AS life_status, e.note AS life_note,
       m.years, m.changes_per_erase, m.wear_spread, m.write_amplification, m.erase_amplification,
       m.energy_mj_per_day, m.worst_stall_ms, m.mount_read_bytes, m.recovery_read_bytes, m.seconds,
       -- With no read speed, a mount that only reads takes an unknown time, not none.
       iif(c.reads_timed, m.mount_ms, nullif(m.mount_ms, 0)) AS mount_ms,
       iif(c.reads_timed, m.recovery_ms, nullif(m.recovery_ms, 0)) AS recovery_ms,
       coalesce((SELECT expected FROM expectations WHERE scenario_id = s.id AND name = 'min_years'),
                (SELECT default_target FROM context)) AS target,
       CASE WHEN NOT m.complete AND (m.violations = 0 OR s.expected_violation IS NOT NULL) THEN 'incomplete'
            WHEN m.verdict <> 'pass' OR (m.violations > 0 AND s.expected_violation IS NULL) THEN 'fail'
            WHEN r.shards > 1 THEN 'shard'
            WHEN m.violations > 0 THEN 'caught'
            WHEN NOT m.exhaustive THEN 'sampled'
            WHEN m.cuts = 0 THEN 'wear'
            ELSE 'pass' END AS status
FROM scenarios AS s
CROSS JOIN summary AS m ON m.scenario_id = s.id
JOIN runs AS r ON r.id = s.run_id
JOIN chips AS c ON c.scenario_id = s.id
JOIN endurance AS e ON e.scenario_id = s.id
WHERE s.id IN (SELECT id FROM chosen);

-- A dagger for each kind of result that leans on a second-hand figure of the chip.
CREATE TEMP VIEW marks AS
SELECT scenario,
       iif(max(figure = 'endurance'), '†', '') AS life_mark,
       iif(max(figure GLOB '*_time'), '†', '') AS time_mark,
       iif(max(figure GLOB '*_time' OR figure GLOB '*current' OR figure = 'voltage'), '†', '') AS energy_mark
FROM measured
LEFT JOIN chip_figures ON scenario_id = scenario AND second_hand
GROUP BY scenario;

CREATE TEMP TABLE found AS
SELECT scenario_id AS scenario, outcome AS kind, sum(cuts) AS cuts, max(phase = 'uncut') AS uncut
FROM recoveries
WHERE scenario_id IN (SELECT scenario FROM measured WHERE violations > 0) AND outcome NOT IN ('old', 'new')
GROUP BY scenario_id, outcome
ORDER BY scenario_id, sum(cuts) DESC, outcome;

CREATE TEMP TABLE shown AS
SELECT *,
       row_number() OVER (ORDER BY severity, scenario) AS place,
       name || iif(count(*) OVER (PARTITION BY name) > 1, ' (run ' || run || ')', '') AS label,
       slug(name) || iif(count(*) OVER (PARTITION BY slug(name)) > 1, '.' || scenario, '') AS stem,
       iif(reads_timed, '', '≥ ') AS at_least,
       coalesce(life_text(years, target) || life_mark,
                CASE life_status WHEN 'too_short' THEN 'run too short' WHEN 'no_wear' THEN 'no wear seen'
                                 WHEN 'no_duty' THEN 'no duty given' END) AS life,
       time_text(worst_stall_ms) || time_mark AS stall,
       (SELECT group_concat(counted(cuts) || ' ' || kind, ', ') FROM found
        WHERE found.scenario = measured.scenario) AS kinds,
       (SELECT group_concat(rtrim(message, '.'), '; ') || '.' FROM expectations
        WHERE scenario_id = scenario AND NOT met) AS misses
FROM measured JOIN statuses USING (status) JOIN marks USING (scenario);
CREATE UNIQUE INDEX temp.shown_by_scenario ON shown (scenario);

-- Each cause with its first failure.
CREATE TEMP VIEW shown_causes AS
SELECT c.scenario_id AS scenario, c.cause, c.kind, c.cuts, c.title, f.cut, f.message, f.replay
FROM causes AS c
LEFT JOIN failures AS f
       ON f.scenario_id = c.scenario_id AND f.cause = c.cause
      AND (f.position, f.cut) = (SELECT position, cut FROM failures
                                 WHERE scenario_id = c.scenario_id AND cause = c.cause
                                 ORDER BY position LIMIT 1);

-- A wide plot is drawn a second time, to suit a phone.
CREATE TEMP VIEW widths AS
SELECT 'wide' AS fit, 940 AS width
UNION ALL SELECT 'narrow', 420 FROM context WHERE plots = 'inline';

-- Each way of cutting that a scenario tried, in the order of the manual. A `lane` is a row of its map.
CREATE TEMP TABLE lanes AS
SELECT *, dense_rank() OVER (PARTITION BY scenario ORDER BY NOT mapped, place) AS lane
FROM (SELECT scenario_id AS scenario, phase, tear, max(operation) >= 0 AS mapped,
             CASE phase WHEN 'sweep' THEN tear WHEN 'nested' THEN 'depth 2+' WHEN 'errors' THEN 'I/O error'
                        WHEN 'rot' THEN 'bit rot' WHEN 'uncut' THEN 'no cut' ELSE phase END AS lane_name,
             instr('whole prefix bits reverse scatter zeroing unstable nested errors soak rot uncut',
                   iif(phase = 'sweep', tear, phase)) AS place,
             sum(cuts) AS cuts, sum(iif(outcome = 'old', cuts, 0)) AS undone,
             sum(iif(outcome = 'new', cuts, 0)) AS kept, sum(total_read_bytes) AS read_bytes,
             max(worst_read_bytes) AS worst_read, max(worst_programmed_bytes) AS worst_programmed,
             max(worst_erases) AS worst_erases, max(coalesce(worst_maximum_ms, worst_typical_ms)) AS worst_ms
      FROM recoveries WHERE scenario_id IN (SELECT id FROM chosen)
      GROUP BY scenario_id, phase, tear);
CREATE INDEX temp.lanes_by_scenario ON lanes (scenario, phase, tear);
