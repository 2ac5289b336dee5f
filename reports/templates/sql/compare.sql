-- `findings`: how `facts` differs from `old_facts`. Any finding under 'Worse' fails the comparison.

CREATE TEMP TABLE headings (heading TEXT PRIMARY KEY);
INSERT INTO headings VALUES ('Worse'), ('Better'), ('Still failing'), ('Not comparable'), ('Edited'), ('New'), ('Gone');

CREATE TEMP TABLE findings (heading, name, finding);

CREATE TEMP TABLE pairs AS
SELECT name, old.key AS old_status, new.key AS new_status, old.value AS old_full, new.value AS new_full,
       old.detail <> new.detail AS edited, 'incomplete' NOT IN (old.key, new.key) AS finished
FROM facts AS new JOIN old_facts AS old USING (name, kind)
WHERE kind = 'scenario';

-- Violations and missed limits. One in a scenario that is itself new is new too.
INSERT INTO findings
SELECT iif(old.key IS NULL, 'Worse', 'Still failing'), name,
       CASE WHEN kind = 'miss' THEN iif(old.key IS NULL, 'newly missed: ', '') || new.detail
            WHEN old.key IS NULL THEN 'new violation: ' || key || ', in ' || counted(new.value, 'cut')
            ELSE key || ', in ' || counted(new.value, 'cut') || ' (was ' || counted(old.value) || ')' END
FROM facts AS new LEFT JOIN old_facts AS old USING (name, kind, key)
WHERE kind = 'miss' OR (kind = 'violation' AND new.detail IS NULL);

INSERT INTO findings
SELECT iif(new_full, 'Better', 'Not comparable'), name,
       key || iif(new_full, ' is gone', ' was not seen, but not every cut was made')
           || ' (was in ' || counted(value, 'cut') || ')'
FROM old_facts AS old JOIN pairs USING (name)
WHERE kind = 'violation' AND detail IS NULL
  AND NOT EXISTS (SELECT 1 FROM facts WHERE (name, kind, key) = (old.name, old.kind, old.key));

-- Results that never arrived could hide anything.
INSERT INTO findings
SELECT 'Worse', name, 'interrupted: its results are incomplete'
FROM facts WHERE kind = 'scenario' AND key = 'incomplete'
UNION ALL
SELECT 'Worse', db, warning FROM unfinished, context
UNION ALL
SELECT 'Not comparable', name, 'the old run was interrupted' FROM pairs WHERE old_status = 'incomplete'
UNION ALL
SELECT 'Not comparable', name,
       'recovery cost: only the ' || iif(old_full, 'old', 'new') || ' run made every cut'
FROM pairs WHERE finished AND old_full <> new_full;

CREATE TEMP VIEW figure_pairs AS
SELECT name, wording, unit, metrics.rowid AS place, old.value AS was, new.value AS now,
       sense * (new.value - old.value) AS loss
FROM pairs JOIN facts AS new USING (name) JOIN old_facts AS old USING (name, kind, key)
JOIN metrics ON metric = key
WHERE kind = 'figure' AND finished AND (NOT from_cuts OR (old_full AND new_full));

-- The small margin keeps rounding from deciding a change of exactly the tolerance.
INSERT INTO findings
SELECT iif(loss > 0, 'Worse', 'Better'), name,
       wording || ': '
       || CASE unit WHEN 'life' THEN life_text(was, now) || ' → ' || life_text(now, was)
                    WHEN 'energy' THEN energy_text(was, now) || ' → ' || energy_text(now, was)
                    WHEN 'time' THEN time_text(was, now) || ' → ' || time_text(now, was)
                    WHEN 'size' THEN size_text(was, now) || ' → ' || size_text(now, was)
                    ELSE figure(was, now) || ' → ' || figure(now, was) END
       || coalesce(iif(now > was, ' (+', ' (-') || share_text(abs(now - was), was) || ')', '')
FROM figure_pairs, context
WHERE abs(loss) > was * (tolerance / 100 + 1e-9)
ORDER BY name, place;

INSERT INTO findings
SELECT 'Not comparable', name,
       group_concat(wording, ', ') || ': unknown in the ' || iif(was IS NULL, 'old', 'new') || ' run'
FROM (SELECT * FROM figure_pairs WHERE (was IS NULL) <> (now IS NULL) ORDER BY place)
GROUP BY name, was IS NULL;

INSERT INTO findings
SELECT 'Edited', name, 'the scenario itself differs, which may explain its figures' FROM pairs WHERE edited
UNION ALL
SELECT 'New', name, 'only in the new database'
FROM facts WHERE kind = 'scenario' AND name NOT IN (SELECT name FROM pairs)
UNION ALL
SELECT 'Gone', name, 'only in the old database'
FROM old_facts WHERE kind = 'scenario' AND name NOT IN (SELECT name FROM pairs);

CREATE TEMP VIEW comparison AS
SELECT CASE WHEN worse THEN 'Worse: ' || counted(worse, 'regression')
            WHEN matched THEN 'No regression'
            ELSE 'Nothing to compare' END AS headline,
       counted(matched, 'scenario') || ' matched by name, with a tolerance of ' || figure(tolerance) || '%' AS basis
FROM context, (SELECT count(*) AS matched FROM pairs),
     (SELECT count(*) AS worse FROM findings WHERE heading = 'Worse');
