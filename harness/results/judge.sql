-- Gives scenario ?1 its verdict, from what is stored of it. `run` and `merge` both end with this, so
-- merged shards are judged just as one run is. A shard leaves open what only all shards can tell.

-- The cut at the very end tears nothing, so it does not make a scenario tested.
INSERT INTO expectations (scenario_id, name, bound, expected, message)
SELECT id, 'cuts', 'min', 1, ''
FROM scenarios AS s
WHERE id = ?1 AND complete AND (depth > 0 OR soak > 0 OR errors)
  AND (SELECT shards FROM runs WHERE id = s.run_id) = 1
  AND NOT EXISTS (SELECT 1 FROM violations WHERE scenario_id = ?1)
  AND NOT EXISTS (SELECT 1 FROM recoveries LEFT JOIN operations USING (scenario_id, operation)
                  WHERE scenario_id = ?1 AND kind IS NOT 'end');

UPDATE expectations
SET actual = (
    SELECT CASE expectations.name
        WHEN 'min_years' THEN years
        WHEN 'min_changes_per_erase' THEN changes_per_erase
        WHEN 'max_wear_spread' THEN wear_spread
        WHEN 'max_write_amplification' THEN write_amplification
        WHEN 'max_erase_amplification' THEN erase_amplification
        WHEN 'max_stall' THEN worst_stall_ms
        WHEN 'max_mount_time' THEN max(mount_ms, coalesce(recovery_ms, 0),
            (SELECT coalesce(max(worst_ms), 0) FROM latency WHERE scenario_id = ?1 AND verb = 'mount'))
        WHEN 'cuts' THEN 0
        ELSE (SELECT coalesce(sum(cuts), 0) FROM recoveries
              WHERE scenario_id = ?1 AND 'violation.' || outcome = expectations.name)
    END
    FROM summary WHERE scenario_id = ?1)
WHERE scenario_id = ?1;

-- The margin forgives the rounding of a figure that equals its limit on paper.
UPDATE expectations
SET met = CASE
    WHEN actual IS NULL THEN
        name = 'min_years' AND (SELECT status = 'no_wear' FROM endurance WHERE scenario_id = ?1)
    WHEN bound = 'max' THEN actual <= expected * (1 + 1e-9)
    WHEN actual >= expected * (1 - 1e-9) THEN 1
    WHEN name LIKE 'violation.%'
         AND (SELECT shards > 1 FROM runs JOIN scenarios AS s ON run_id = runs.id WHERE s.id = ?1) THEN NULL
    ELSE 0
END
WHERE scenario_id = ?1;

UPDATE expectations
SET message = CASE
    WHEN name = 'cuts' THEN 'cuts were asked for, but none fell in a program or an erase'
    WHEN name LIKE 'violation.%' THEN
        printf('expected the violation ''%s'', and found it in %,d %s%s', substr(name, 11), actual,
               iif(actual = 1, 'cut', 'cuts'), iif(met IS NULL, ' of this shard', ''))
    ELSE printf('%s: expected at %s %.12g%s, found %s', name, iif(bound = 'min', 'least', 'most'), expected,
                iif(name IN ('max_stall', 'max_mount_time'), ' ms', ''),
                CASE
                    WHEN actual IS NOT NULL THEN
                        printf(iif(actual < 1e5, '%.5g', '%.0f'), actual) || CASE
                            WHEN name NOT IN ('max_stall', 'max_mount_time') THEN ''
                            WHEN (SELECT reads_timed FROM chips WHERE scenario_id = ?1) THEN ' ms'
                            ELSE ' ms, reads aside'
                        END
                    WHEN name = 'min_years' THEN
                        'no figure. ' || (SELECT note FROM endurance WHERE scenario_id = ?1)
                    WHEN name IN ('max_stall', 'max_mount_time') THEN
                        'no figure: give flash.program_time and flash.erase_time'
                    WHEN name LIKE '%amplification' THEN 'no figure: the workload stores no bytes'
                    ELSE 'no figure: the run reached no steady state'
                END)
END
WHERE scenario_id = ?1;

-- A scenario that declares a violation is judged by that; the others that it has are only listed.
UPDATE scenarios
SET verdict = iif(complete
                  AND NOT EXISTS (SELECT 1 FROM expectations WHERE scenario_id = ?1 AND NOT met)
                  AND (expected_violation IS NOT NULL
                       OR NOT EXISTS (SELECT 1 FROM violations WHERE scenario_id = ?1)),
                  'pass', 'fail')
WHERE id = ?1;
