-- The line that --json prints for scenario ?1. Fields may be added; none may change or go.
WITH
-- For each kind: the first failure of every cause, and further ones until there are a few.
ranked AS (
    SELECT c.kind, c.cause, c.title, f.position, f.cut, f.message, f.replay,
           row_number() OVER (PARTITION BY c.cause ORDER BY f.position, f.cut) AS place
    FROM causes AS c JOIN failures AS f USING (scenario_id, cause)
    WHERE scenario_id = ?1),
chosen AS (
    SELECT *, row_number() OVER (PARTITION BY kind ORDER BY place, cause) AS place_in_kind FROM ranked)
SELECT json_remove(json_object(
    'scenario', m.name,
    'store', m.store,
    'verdict', m.verdict,
    'changes', m.changes,
    'user_bytes', m.user_bytes,
    'programmed_bytes', m.programmed_bytes,
    'erased_bytes', m.erased_bytes,
    'erases', m.erases,
    'worst_page_erases', m.worst_page_erases,
    'mount_read_bytes', m.mount_read_bytes,
    'cuts', m.cuts,
    'cuts_run', m.cuts_run,
    'exhaustive', json(iif(m.exhaustive, 'true', 'false')),
    'share_covered', iif(m.cuts_left_out = 0, m.complete, 1.0 * m.cuts / (m.cuts + m.cuts_left_out)),
    'complete', json(iif(m.complete, 'true', 'false')),
    'violations', (SELECT json_group_object(kind, cuts)
                   FROM (SELECT kind, cuts FROM violations WHERE scenario_id = ?1 ORDER BY kind)),
    'failures', (SELECT json_group_array(json_object('kind', kind, 'cut', cut, 'message', message,
                                                     'cause', cause, 'replay', replay))
                 FROM (SELECT * FROM chosen WHERE place_in_kind <= iif(place = 1, 8, 3)
                       ORDER BY position, cut)),
    'causes', (SELECT json_group_array(json_object('cause', cause, 'kind', kind, 'cuts', cuts, 'title', title))
               FROM (SELECT * FROM causes WHERE scenario_id = ?1 ORDER BY cause)),
    'expectations', (SELECT json_group_array(json_object(
                                'name', name, 'expected', expected, 'actual', actual,
                                'met', json(CASE met WHEN 1 THEN 'true' WHEN 0 THEN 'false' END),
                                'message', message))
                     FROM (SELECT * FROM expectations WHERE scenario_id = ?1 ORDER BY name)),
    'years', m.years,
    'life_status', e.status,
    'life_changes', round(e.life_changes),
    'measured_life_changes', e.measured_life_changes,
    'changes_per_erase', m.changes_per_erase,
    'wear_spread', m.wear_spread,
    'write_amplification', m.write_amplification,
    'erase_amplification', m.erase_amplification,
    'energy_mj_per_day', m.energy_mj_per_day,
    'worst_stall_ms', m.worst_stall_ms,
    'mount_ms', m.mount_ms,
    'recovery_ms', m.recovery_ms,
    'seconds', round(m.seconds, 6)),
    iif(e.changes_per_day IS NULL, '$.years', '$.nothing'))
FROM summary AS m JOIN endurance AS e USING (scenario_id)
WHERE scenario_id = ?1
