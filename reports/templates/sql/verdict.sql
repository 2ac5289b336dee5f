-- The verdict in words: sentences for each scenario, and one headline for them all.

CREATE TEMP TABLE sentences AS
SELECT scenario,
       CASE WHEN status = 'incomplete'
            THEN 'The run was interrupted after ' || counted(cuts, 'cut') || ', so it is not a pass.'
            WHEN EXISTS (SELECT 1 FROM found WHERE found.scenario = shown.scenario AND uncut)
            THEN 'The store broke a check with no power cut at all: ' || kinds || '.'
            WHEN violations > 0
            THEN counted(violations) || ' of ' || counted(cuts, 'power cut') || ' ended in a violation ('
                 || kinds || ')' || iif(status = 'caught', ', as this scenario expects.', '.')
            WHEN cuts = 0 THEN 'No power cut was made: this run measured wear only.'
            WHEN status IN ('sampled', 'shard') OR NOT exhaustive
            THEN 'No violation in the ' || counted(cuts, 'power cut') || ' made.'
            ELSE 'The store survived all ' || counted(cuts, 'power cut')
                 || iif(EXISTS (SELECT 1 FROM coverage WHERE scenario_id = scenario AND phase IN ('errors', 'rot')),
                        ' and other faults.', '.') END
       || iif(cuts_left_out > 0,
              ' Only ' || share_text(cuts, cuts + cuts_left_out) || ' of the possible cuts were covered.', '')
       || iif(shards > 1, ' This is shard ' || shard || ' of ' || shards
                          || '; only the merged shards give a verdict.', '') AS cut_sentence,
       CASE WHEN years IS NULL THEN 'Life is not projected. ' || life_note
            ELSE 'At ' || coalesce(figure(changes_per_day), 0)
                 || iif(changes_per_day = 1, ' change', ' changes')
                 || iif(boots_per_day > 0,
                        ' and ' || figure(boots_per_day) || iif(boots_per_day = 1, ' boot', ' boots'), '')
                 || ' a day, the flash lasts ' || iif(life_note LIKE '%rough%', 'roughly ', '') || life
                 || coalesce(iif(years >= target, ', which meets', ', short of') || ' the target of '
                             || life_text(target, years), '') || '.' END AS life_sentence
FROM shown;
CREATE UNIQUE INDEX temp.sentences_by_scenario ON sentences (scenario);

CREATE TEMP TABLE totals AS
SELECT count(*) AS total, total(status = 'fail') AS failed, total(status = 'incomplete') AS interrupted,
       total(status IN ('sampled', 'shard')) AS partial, total(status = 'wear') AS uncut,
       total(cuts) AS all_cuts, total(iif(status = 'caught', 0, violations)) AS all_violations,
       total(status = 'caught') AS caught, count(years) AS projected, total(years < target) AS short,
       count(years - target) AS targeted, (SELECT count(*) FROM unfinished) AS stopped
FROM shown;

CREATE TEMP TABLE overall AS
WITH worst (status) AS (
    SELECT CASE WHEN failed THEN 'fail' WHEN interrupted OR stopped THEN 'incomplete'
                WHEN partial THEN 'sampled' WHEN uncut = total THEN 'wear' ELSE 'pass' END
    FROM totals)
SELECT total, tone, sign,
       (SELECT iif(count(DISTINCT base_name) = 1, min(base_name), counted(total, 'scenario')) FROM shown)
           AS subject,
       CASE status WHEN 'fail' THEN 'Failed' WHEN 'incomplete' THEN 'Incomplete'
                   WHEN 'sampled' THEN 'Partly tested' WHEN 'wear' THEN 'Passed, wear only'
                   ELSE 'Passed' END AS headline,
       CASE WHEN total = 0 THEN 'No scenario finished.'
            WHEN total = 1 THEN (SELECT cut_sentence FROM sentences)
            ELSE iif(failed, counted(failed) || ' of ' || counted(total, 'scenario') || ' failed. ',
                     iif(status IN ('pass', 'wear'), 'All ' || counted(total, 'scenario') || ' passed. ', ''))
                 || CASE WHEN all_cuts = 0 THEN 'No power cut was made.'
                         WHEN all_violations
                         THEN counted(all_violations, 'violation') || ' in ' || counted(all_cuts, 'power cut') || '.'
                         ELSE iif(caught, 'No unexpected violation in ', 'No violation in ')
                              || counted(all_cuts, 'power cut') || '.' END
                 || iif(interrupted, ' ' || counted(interrupted, 'scenario') || ' did not finish.', '')
                 || iif(partial, ' In ' || counted(partial, 'scenario') || ', only some cuts were made.', '')
                 || iif(uncut AND all_cuts, ' ' || counted(uncut, 'scenario') || ' measured wear only.', '')
            END AS cut_sentence,
       CASE WHEN total = 1 THEN (SELECT life_sentence FROM sentences)
            WHEN projected = 0 THEN 'Life is not projected for any scenario.'
            -- A search for a size is answered by the size, not by the life of its smallest try.
            WHEN (SELECT count(*) FROM matrices WHERE by_pages AND cell_count = total)
                 AND EXISTS (SELECT 1 FROM smallest WHERE best IS NOT NULL)
            THEN (SELECT 'The smallest region that meets the target of ' || life_text(target) || ' is '
                         || counted(pages, 'page') || ' (' || size_text(bytes) || '): ' || life
                         || ' with ' || series || '.'
                  FROM smallest JOIN shown ON scenario = best ORDER BY bytes, years DESC LIMIT 1)
                 || ' The target is met in ' || counted(targeted - short) || ' of '
                 || counted(targeted, 'scenario') || '.'
            ELSE (SELECT iif(projected = 1, 'The flash lasts ', 'The shortest life is ') || life || ', in '
                         || label || '.'
                  FROM shown WHERE years IS NOT NULL ORDER BY years LIMIT 1)
                 || iif(targeted, ' The target is met in ' || counted(targeted - short) || ' of '
                                  || counted(targeted, 'scenario') || '.', '')
                 || iif(projected < total, ' Life is not projected for ' || counted(total - projected) || '.', '')
            END AS life_sentence,
       EXISTS (SELECT 1 FROM shown WHERE (life_mark <> '' AND years IS NOT NULL) OR time_mark <> ''
                                      OR (energy_mark <> '' AND energy_mj_per_day IS NOT NULL)) AS second_hand
FROM totals, worst JOIN statuses USING (status);
