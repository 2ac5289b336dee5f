#include "harness/results/merge.h"

#include "harness/base/names.h"
#include "harness/scenario/scenario.h"

#include <stdlib.h>

/* A table that has no `upsert` describes the uncut run, which every shard has alike. */
static const struct table {
    const char *name;
    const char *upsert;
} tables[] = {
    {"settings", NULL},
    {"chips", NULL},
    {"chip_figures", NULL},
    {"pages", NULL},
    {"wear_history", NULL},
    {"latency", NULL},
    {"endurance", NULL},
    {"expectations", NULL},
    {"operations", "ON CONFLICT DO NOTHING"},
    {"coverage", "ON CONFLICT (scenario_id, phase) DO UPDATE SET cuts = cuts + excluded.cuts,"
                 " cuts_run = cuts_run + excluded.cuts_run, left_out = left_out + excluded.left_out"},
    {"recoveries",
     "ON CONFLICT (scenario_id, operation, phase, tear, outcome) DO UPDATE SET"
     " cuts = cuts + excluded.cuts, cuts_run = cuts_run + excluded.cuts_run,"
     " total_read_bytes = total_read_bytes + excluded.total_read_bytes,"
     " total_programmed_bytes = total_programmed_bytes + excluded.total_programmed_bytes,"
     " total_erases = total_erases + excluded.total_erases,"
     " worst_read_bytes = max(worst_read_bytes, excluded.worst_read_bytes),"
     " worst_programmed_bytes = max(worst_programmed_bytes, excluded.worst_programmed_bytes),"
     " worst_erases = max(worst_erases, excluded.worst_erases),"
     " worst_typical_ms = max(worst_typical_ms, excluded.worst_typical_ms),"
     " worst_maximum_ms = max(worst_maximum_ms, excluded.worst_maximum_ms)"},
};

/* Copies the rows whose `key` is `from_id`, under `id`. */
static void copy_rows(struct database *db, int64_t id, struct database *from, int64_t from_id,
                      const struct table *table, const char *key)
{
    struct text sql = {0};
    text_printf(&sql, "SELECT * FROM %s WHERE %s = ?", table->name, key);
    sqlite3_stmt *rows = db_query(from, text_string(&sql), DB_VALUES(DB_INT(from_id)));
    text_clear(&sql);
    text_printf(&sql, "INSERT INTO %s VALUES (?", table->name);
    for (int column = 1; column < sqlite3_column_count(rows); column++)
        text_add(&sql, ", ?");
    text_printf(&sql, ") %s", table->upsert != NULL ? table->upsert : "");
    db->failed |= from->failed;
    db_copy(db, text_string(&sql), id, from, rows);
    text_free(&sql);
}

static void gather_failures(struct result *result, struct database *from, int64_t from_id)
{
    static const char query[] =
        "SELECT kind, key, title, iif(row_number() OVER first = 1, cuts, 0),"
        " position, cut, message, replay"
        " FROM causes JOIN failures USING (scenario_id, cause) WHERE scenario_id = ?"
        " WINDOW first AS (PARTITION BY cause ORDER BY position, cut) ORDER BY cause, position, cut";
    DB_FOR_ROWS (row, from, query, from_id) {
        const int kind = name_index(violation_names, db_text(row, 0));
        if (kind < 0) {
            from->failed = true;
            error_input(from->error, "%s: the database is damaged: unknown violation", from->path);
            continue;
        }
        result_add_failure(result, &(struct result_failure){
                                       (enum outcome)(OUTCOME_FIRST_VIOLATION + kind), db_text(row, 1),
                                       db_text(row, 2), db_count(row, 3), db_count(row, 4),
                                       db_text(row, 5), db_text(row, 6), db_text(row, 7)});
    }
}

static void add_seconds(struct database *db, int64_t id, struct database *from, int64_t from_id)
{
    db_copy(
        db, "UPDATE scenarios SET seconds = seconds + ?2 WHERE id = ?1", id, from,
        db_query(from, "SELECT id, seconds FROM scenarios WHERE id = ?", DB_VALUES(DB_INT(from_id))));
}

static void add_shard(struct database *db, int64_t id, const struct shard *shard,
                      struct result *failures)
{
    const bool first = shard->index == 1;
    struct database from;
    if (db_open_input(&from, shard->path, db->error)) {
        if (first)
            copy_rows(db, id, &from, shard->scenario_id, &(struct table){"scenarios", NULL}, "id");
        else
            add_seconds(db, id, &from, shard->scenario_id);
        for (const struct table *table = tables; table < tables + COUNT_OF(tables); table++)
            if (first || table->upsert != NULL)
                copy_rows(db, id, &from, shard->scenario_id, table, "scenario_id");
        gather_failures(failures, &from, shard->scenario_id);
    }
    db->failed |= from.failed;
    db_close(&from);
}

static void merge_scenario(struct database *db, const struct run *run, const struct shard *first)
{
    const int64_t id = db_integer(db, "SELECT coalesce(max(id), 0) + 1 FROM scenarios", DB_NO_VALUES);
    /* Every shard makes the uncut run. If that fails, they all hold the same one violation. */
    const uint32_t count = first->uncut_fails ? 1 : first->count;
    struct result failures = {0};
    for (uint32_t i = 0; i < count && !db->failed; i++)
        add_shard(db, id, &first[i], &failures);
    db_script(db,
              "UPDATE scenarios SET run_id = ?2 WHERE id = ?1;"
              "DELETE FROM expectations WHERE scenario_id = ?1 AND name = 'cuts'",
              DB_VALUES(DB_INT(id), DB_INT(run->id)));
    save_causes(db, id, &failures);
    save_verdict(db, id);
    result_free(&failures);
}

bool merge_shards(struct database *db, struct run *run, const struct shard_list *shards)
{
    const struct shard *first = shards->items;
    *run = (struct run){.command = run->command,
                        .engine = first->engine,
                        .jobs = first->jobs,
                        .shard = 1,
                        .shards = 1,
                        .merged_shards = first->count,
                        .planned = shards->scenario_count};
    db_begin(db);
    save_run(db, run);
    for (; first < shards->items + shards->count; first += first->count)
        merge_scenario(db, run, first);
    db_run(
        db,
        "UPDATE runs SET complete = 1, seconds = (SELECT sum(seconds) FROM scenarios WHERE run_id = ?1)"
        " WHERE id = ?1",
        DB_VALUES(DB_INT(run->id)));
    return db_commit(db);
}
