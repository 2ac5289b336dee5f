-- Brownout's database, version 1. docs/database.md explains every table, column and view.
--
-- 1. A scenario's rows are written in one transaction: they are all there or none is.
-- 2. NULL means unknown or not applicable, never zero.
-- 3. Tables hold what was measured; views hold what follows from it.
-- 4. Once released this file does not change. A later version is a further script in the list of
--    migrations in database.c, which adds to what is here.

PRAGMA application_id = 1112690519; -- "BROW"
PRAGMA user_version = 1;

-- One `brownout run` or `brownout merge`.
CREATE TABLE runs (
    id            INTEGER PRIMARY KEY,
    started_at    TEXT NOT NULL,              -- UTC, ISO 8601
    command       TEXT NOT NULL,              -- quoted for a shell
    directory     TEXT NOT NULL,
    tool_version  TEXT NOT NULL,
    engine        TEXT NOT NULL,              -- fast, replay
    jobs          INTEGER NOT NULL,
    shard         INTEGER NOT NULL DEFAULT 1, -- I of I/N
    shards        INTEGER NOT NULL DEFAULT 1,
    merged_shards INTEGER,                    -- N, in a run that `merge` made
    planned       INTEGER NOT NULL,           -- scenarios that it set out to run
    complete      INTEGER NOT NULL DEFAULT 0, -- 0 while running, and if interrupted or killed
    seconds       REAL
);

-- One scenario, or one cell of a matrix, in one run.
CREATE TABLE scenarios (
    id                 INTEGER PRIMARY KEY,
    run_id             INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name               TEXT NOT NULL,    -- differs between the cells of a matrix
    base_name          TEXT NOT NULL,    -- shared by the cells of a matrix
    path               TEXT NOT NULL,
    text               TEXT NOT NULL,
    seed               TEXT NOT NULL,    -- decimal; text because it may pass 2^63
    fingerprint        TEXT NOT NULL,    -- of the scenario as resolved
    store              TEXT NOT NULL,
    store_fingerprint  TEXT NOT NULL,    -- of the plug-in's file
    model              TEXT NOT NULL,    -- map, queue, steps

    tears              TEXT NOT NULL,    -- as in 'prefix, bits'; empty with `cuts: none`
    depth              INTEGER NOT NULL, -- 0: no sweep
    soak               INTEGER NOT NULL,
    errors             INTEGER NOT NULL,
    wear_out           INTEGER NOT NULL,
    bit_rot            INTEGER NOT NULL,
    expected_violation TEXT,

    -- The uncut run.
    changes            INTEGER NOT NULL,
    user_bytes         INTEGER NOT NULL,
    boots              INTEGER NOT NULL,
    operations         INTEGER NOT NULL, -- programs and erases
    read_bytes         INTEGER NOT NULL,
    programmed_bytes   INTEGER NOT NULL,
    erased_bytes       INTEGER NOT NULL,
    erases             INTEGER NOT NULL,
    worst_page_erases  INTEGER NOT NULL,
    mount_read_bytes   INTEGER NOT NULL, -- one more mount at the end
    mount_typical_ms   REAL,
    mount_maximum_ms   REAL,

    complete           INTEGER NOT NULL, -- 0 if interrupted, and then never a pass
    verdict            TEXT NOT NULL DEFAULT 'fail' CHECK (verdict IN ('pass', 'fail')),
    seconds            REAL NOT NULL
);
CREATE INDEX scenarios_by_run ON scenarios (run_id);

-- Where a scenario's values came from, beyond its text.
CREATE TABLE settings (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    kind        TEXT NOT NULL, -- axis (of a matrix), set (--set), option (of the store)
    position    INTEGER NOT NULL,
    key         TEXT NOT NULL,
    value       TEXT NOT NULL,
    PRIMARY KEY (scenario_id, kind, position)
) WITHOUT ROWID;

CREATE TABLE chips (
    scenario_id  INTEGER PRIMARY KEY REFERENCES scenarios ON DELETE CASCADE,
    name         TEXT, -- NULL without a profile
    source       TEXT,
    pages        INTEGER NOT NULL,
    bytes        INTEGER NOT NULL,
    write_unit   INTEGER NOT NULL,
    burst        INTEGER NOT NULL,
    max_writes   INTEGER, -- NULL: no limit
    erased_value INTEGER NOT NULL,
    ecc          INTEGER NOT NULL,
    endurance    INTEGER,
    reads_timed  INTEGER NOT NULL -- 0: no read speed is known, so every time leaves reads out
);

-- Each figure of the chip that a result leans on, known or not.
CREATE TABLE chip_figures (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    figure      TEXT NOT NULL, -- endurance, program_time, erase_time, read_time, current, ...
    unit        TEXT NOT NULL,
    typical     REAL,
    maximum     REAL,
    second_hand INTEGER NOT NULL,
    PRIMARY KEY (scenario_id, figure)
) WITHOUT ROWID;

CREATE TABLE pages (
    scenario_id      INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    page             INTEGER NOT NULL,
    address          INTEGER NOT NULL,
    size             INTEGER NOT NULL,
    erases           INTEGER NOT NULL,
    programmed_bytes INTEGER NOT NULL,
    PRIMARY KEY (scenario_id, page)
) WITHOUT ROWID;

-- Wear over time: at most 64 moments by 64 bands of neighbouring pages.
CREATE TABLE wear_history (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    changes     INTEGER NOT NULL, -- made so far
    first_page  INTEGER NOT NULL,
    last_page   INTEGER NOT NULL,
    erases      INTEGER NOT NULL, -- so far, of the band's most worn page
    PRIMARY KEY (scenario_id, changes, first_page)
) WITHOUT ROWID;

-- Flash time of each verb in the uncut run, 'mount' included.
CREATE TABLE latency (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    verb        TEXT NOT NULL,
    basis       TEXT NOT NULL, -- typical, maximum: which of the chip's figures; a row for each
    calls       INTEGER NOT NULL,
    median_ms   REAL,
    p99_ms      REAL,
    worst_ms    REAL,
    PRIMARY KEY (scenario_id, verb, basis)
) WITHOUT ROWID;

-- The projection from the steady state. Every scenario has a row.
CREATE TABLE endurance (
    scenario_id            INTEGER PRIMARY KEY REFERENCES scenarios ON DELETE CASCADE,
    changes_per_day        REAL,
    boots_per_day          REAL,
    status                 TEXT NOT NULL, -- projected, too_short, no_wear, no_duty, no_rating
    note                   TEXT NOT NULL, -- one sentence: how it was projected, or why not
    steady_from            INTEGER,       -- the changes between which the rates were measured;
    steady_to              INTEGER,       -- past scenarios.changes where the workload was continued
    worst_page             INTEGER,
    changes_per_erase      REAL,          -- of the page that wears fastest
    wear_spread            REAL,          -- its rate over the mean of all pages; 1 is even
    write_amplification    REAL,          -- bytes programmed for each byte of the user's
    erase_amplification    REAL,          -- bytes erased for each byte of the user's
    bytes_per_boot         REAL,          -- programmed by a mount, on average
    life_changes           REAL,          -- until the first page reaches its rating
    years                  REAL,
    measured_life_changes  INTEGER,       -- where the run really got there
    energy_mj_per_day      REAL
);

-- The programs and erases of the uncut run that were cut.
CREATE TABLE operations (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    operation   INTEGER NOT NULL, -- from 0
    kind        TEXT NOT NULL,    -- program, erase, end (the cut after the last one)
    change      INTEGER NOT NULL, -- changes finished before it began
    verb        TEXT NOT NULL,
    page        INTEGER,
    address     INTEGER,
    length      INTEGER,
    PRIMARY KEY (scenario_id, operation)
) WITHOUT ROWID;

-- How the cuts of each operation ended, and what the first mount after them cost.
CREATE TABLE recoveries (
    scenario_id            INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    operation              INTEGER NOT NULL, -- -1: none of the uncut run (soak, rot, uncut)
    phase                  TEXT NOT NULL,    -- sweep, nested, errors, soak, rot, uncut
    tear                   TEXT NOT NULL,    -- 'none' where there is none
    outcome                TEXT NOT NULL,    -- old, new (both pass), or the kind of violation
    cuts                   INTEGER NOT NULL,
    cuts_run               INTEGER NOT NULL,
    total_read_bytes       INTEGER NOT NULL,
    total_programmed_bytes INTEGER NOT NULL,
    total_erases           INTEGER NOT NULL,
    worst_read_bytes       INTEGER NOT NULL,
    worst_programmed_bytes INTEGER NOT NULL,
    worst_erases           INTEGER NOT NULL,
    worst_typical_ms       REAL,
    worst_maximum_ms       REAL,
    PRIMARY KEY (scenario_id, operation, phase, tear, outcome)
) WITHOUT ROWID;

-- A row for each phase that covered or left out any cut.
CREATE TABLE coverage (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    phase       TEXT NOT NULL,
    cuts        INTEGER NOT NULL,
    cuts_run    INTEGER NOT NULL,
    left_out    INTEGER NOT NULL, -- by sampling, the time limit or --fail-fast
    PRIMARY KEY (scenario_id, phase)
) WITHOUT ROWID;

-- Failures, grouped.
CREATE TABLE causes (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    cause       INTEGER NOT NULL, -- from 1, in the order of their first cuts
    kind        TEXT NOT NULL,
    key         TEXT NOT NULL,    -- equal for the same cause in another shard
    title       TEXT NOT NULL,
    cuts        INTEGER NOT NULL,
    PRIMARY KEY (scenario_id, cause)
) WITHOUT ROWID;

-- The first few cuts of each cause.
CREATE TABLE failures (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    cause       INTEGER NOT NULL,
    position    INTEGER NOT NULL, -- sorts the scenario's cuts
    cut         TEXT NOT NULL,
    message     TEXT NOT NULL,
    replay      TEXT NOT NULL,
    PRIMARY KEY (scenario_id, cause, position, cut)
) WITHOUT ROWID;

-- Each key of `expect`; and 'cuts', a limit of at least 1, where cuts were asked for and none ran.
CREATE TABLE expectations (
    scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
    name        TEXT NOT NULL,    -- min_years, ..., violation.KIND, cuts
    bound       TEXT NOT NULL,    -- min, max
    expected    REAL NOT NULL,    -- times in ms; violations in cuts
    actual      REAL,
    met         INTEGER,          -- NULL in a shard, where only the merge can tell
    message     TEXT NOT NULL,    -- one sentence with both figures
    PRIMARY KEY (scenario_id, name)
) WITHOUT ROWID;

CREATE VIEW violations AS
SELECT scenario_id, outcome AS kind, sum(cuts) AS cuts
FROM recoveries
WHERE outcome NOT IN ('old', 'new')
GROUP BY scenario_id, outcome;

-- One row for each scenario, with every headline figure. Times are by the chip's maximum figures,
-- or by its typical ones where it has no others.
CREATE VIEW summary AS
SELECT s.id AS scenario_id, s.run_id, s.name, s.store, c.name AS chip, s.verdict, s.complete,
       s.changes, s.user_bytes, s.programmed_bytes, s.erased_bytes, s.erases, s.worst_page_erases,
       (SELECT coalesce(sum(cuts), 0) FROM coverage WHERE scenario_id = s.id) AS cuts,
       (SELECT coalesce(sum(cuts_run), 0) FROM coverage WHERE scenario_id = s.id) AS cuts_run,
       (SELECT coalesce(sum(left_out), 0) FROM coverage WHERE scenario_id = s.id) AS cuts_left_out,
       (SELECT s.complete AND coalesce(sum(left_out), 0) = 0
        FROM coverage WHERE scenario_id = s.id) AS exhaustive,
       (SELECT coalesce(sum(cuts), 0) FROM recoveries
        WHERE scenario_id = s.id AND outcome NOT IN ('old', 'new')) AS violations,
       e.years, e.changes_per_erase, e.wear_spread, e.write_amplification, e.erase_amplification,
       e.energy_mj_per_day,
       (SELECT max(worst_ms) FROM latency WHERE scenario_id = s.id AND verb <> 'mount') AS worst_stall_ms,
       s.mount_read_bytes,
       coalesce(s.mount_maximum_ms, s.mount_typical_ms) AS mount_ms,
       (SELECT max(worst_read_bytes) FROM recoveries
        WHERE scenario_id = s.id AND phase <> 'uncut') AS recovery_read_bytes,
       (SELECT max(coalesce(worst_maximum_ms, worst_typical_ms)) FROM recoveries
        WHERE scenario_id = s.id AND phase <> 'uncut') AS recovery_ms,
       s.seconds
FROM scenarios AS s
JOIN chips AS c ON c.scenario_id = s.id
JOIN endurance AS e ON e.scenario_id = s.id;

-- The newest result under each name.
CREATE VIEW latest AS
SELECT * FROM summary WHERE scenario_id IN (SELECT max(id) FROM scenarios GROUP BY name);

CREATE VIEW outcomes_by_tear AS
SELECT r.scenario_id, s.name, r.phase, r.tear, r.outcome, sum(r.cuts) AS cuts
FROM recoveries AS r
JOIN scenarios AS s ON s.id = r.scenario_id
GROUP BY r.scenario_id, r.phase, r.tear, r.outcome;

-- Each cause with its first failure.
CREATE VIEW bugs AS
SELECT c.scenario_id, s.name, c.cause, c.kind, c.cuts, c.title, f.cut, f.message, f.replay,
       min(f.position) AS position
FROM causes AS c
JOIN scenarios AS s ON s.id = c.scenario_id
JOIN failures AS f ON f.scenario_id = c.scenario_id AND f.cause = c.cause
GROUP BY c.scenario_id, c.cause;
