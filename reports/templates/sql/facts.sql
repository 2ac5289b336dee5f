-- What a comparison looks at, as one row for each fact about each scenario name. Shards that share a
-- name count together.

-- `sense` is 1 where more is worse. A figure `from_cuts` depends on which cuts were made.
CREATE TEMP TABLE metrics (metric TEXT PRIMARY KEY, wording, sense, unit, from_cuts);
INSERT INTO metrics VALUES
    ('years',               'life',                          -1, 'life',   0),
    ('changes_per_erase',   'changes for each erase',        -1, 'plain',  0),
    ('wear_spread',         'wear spread',                    1, 'plain',  0),
    ('write_amplification', 'write amplification',            1, 'plain',  0),
    ('erase_amplification', 'erase amplification',            1, 'plain',  0),
    ('energy_mj_per_day',   'energy a day',                   1, 'energy', 0),
    ('worst_stall_ms',      'worst stall',                    1, 'time',   0),
    ('mount_read_bytes',    'read to mount',                  1, 'size',   0),
    ('mount_ms',            'mount time',                     1, 'time',   0),
    ('recovery_read_bytes', 'read to recover from a cut',     1, 'size',   1),
    ('recovery_ms',         'mount time after the worst cut', 1, 'time',   1);

-- kind       key          value                     detail
-- scenario   its status   1 if every cut was made   its fingerprint
-- figure     a metric     the figure, or NULL
-- violation  its kind     cuts                      'expected', in a scenario that declares any
-- miss       a limit                                the message
CREATE TEMP TABLE facts (name, kind, key, value, detail);
CREATE TEMP TABLE old_facts (name, kind, key, value, detail);
CREATE INDEX temp.facts_by_name ON facts (name, kind, key);
CREATE INDEX temp.old_facts_by_name ON old_facts (name, kind, key);

INSERT INTO facts
SELECT name, 'scenario', status, exhaustive AND shards = 1 AND cuts > 0, fingerprint
FROM (SELECT *, min(severity) FROM shown GROUP BY name);

INSERT INTO facts
SELECT name, 'figure', metric,
       max(CASE metric WHEN 'years' THEN years
                       WHEN 'changes_per_erase' THEN changes_per_erase
                       WHEN 'wear_spread' THEN wear_spread
                       WHEN 'write_amplification' THEN write_amplification
                       WHEN 'erase_amplification' THEN erase_amplification
                       WHEN 'energy_mj_per_day' THEN energy_mj_per_day
                       WHEN 'worst_stall_ms' THEN worst_stall_ms
                       WHEN 'mount_read_bytes' THEN mount_read_bytes
                       WHEN 'mount_ms' THEN mount_ms
                       WHEN 'recovery_read_bytes' THEN recovery_read_bytes
                       WHEN 'recovery_ms' THEN recovery_ms END), NULL
FROM shown, metrics GROUP BY name, metric;

INSERT INTO facts
SELECT name, 'violation', kind, sum(found.cuts),
       iif(expected_violation IS NOT NULL, 'expected', NULL)
FROM shown JOIN found USING (scenario) GROUP BY name, kind;

INSERT INTO facts
SELECT s.name, 'miss', e.name, NULL, min(message)
FROM shown AS s JOIN expectations AS e ON scenario_id = scenario
WHERE NOT met AND complete GROUP BY s.name, e.name;
