-- Which scenarios and runs an output covers.

INSERT INTO listed
SELECT id FROM runs, context WHERE scope = 'all' OR (scope = 'last' AND id = (SELECT max(id) FROM runs));

CREATE TEMP TABLE candidates AS
SELECT s.id, s.run_id, s.name, s.base_name, r.shard, r.shards,
       dense_rank() OVER (ORDER BY s.text) AS edition
FROM scenarios AS s
JOIN runs AS r ON r.id = s.run_id, context
WHERE (scope = 'latest' OR r.id IN listed)
  AND (name_glob IS NULL OR name_glob IN (s.name, s.base_name) OR s.name GLOB name_glob);
CREATE INDEX temp.candidates_by_name ON candidates (name, run_id);
CREATE INDEX temp.candidates_by_base_name ON candidates (base_name, run_id, edition);

-- A newer result replaces one of the same name, unless it is another shard of the same job. A newer
-- text replaces all the cells of a matrix, since some may no longer exist.
CREATE TEMP TABLE chosen AS
SELECT id, run_id FROM candidates AS s, context
WHERE scope <> 'latest'
   OR NOT (EXISTS (SELECT 1 FROM candidates WHERE name = s.name AND run_id > s.run_id
                                              AND (shards <> s.shards OR shard = s.shard))
           OR EXISTS (SELECT 1 FROM candidates WHERE base_name = s.base_name AND run_id > s.run_id
                                                 AND edition <> s.edition));

-- The newest run counts even if it stored nothing: it may have been killed in its first scenario.
CREATE TEMP TABLE shown_runs AS
SELECT r.*, (SELECT count(*) FROM scenarios WHERE run_id = r.id) AS stored,
       replace(substr(started_at, 1, 16), 'T', ' ') || ' UTC' AS started
FROM runs AS r, context
WHERE r.id IN (SELECT run_id FROM chosen)
   OR (name_glob IS NULL AND (r.id IN listed OR (scope = 'latest' AND r.id = (SELECT max(id) FROM runs))));

CREATE TEMP VIEW unfinished AS
SELECT id AS run,
       'Run ' || id || ' did not finish: it has results for ' || counted(stored) || ' of '
           || counted(planned, 'scenario') || '.' AS warning
FROM shown_runs WHERE NOT complete OR stored < planned;
