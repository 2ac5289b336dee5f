#include "harness/results/shards.h"

#include "harness/base/text.h"
#include "harness/results/database.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In the order of the query's columns. The seed comes before the fingerprint, which covers it. */
static const char *const fact_names[SHARD_FACTS] = {"versions of Brownout",
                                                    "numbers of shards",
                                                    "seeds",
                                                    "scenarios",
                                                    "builds of the store (plug-in)",
                                                    "uncut runs, so the store does not repeat itself"};

enum { FIRST_FACT_COLUMN = 8, MOST_NAMED = 20 };

static const char standing_shards[] =
    "WITH results AS (SELECT s.id, s.name, r.shard, r.shards FROM scenarios AS s"
    "  JOIN runs AS r ON r.id = s.run_id WHERE r.shards > 1 OR (SELECT max(shards) FROM runs) = 1),"
    " splits AS (SELECT name, shards, max(id) FROM results GROUP BY name),"
    " newest AS (SELECT max(id) AS id FROM results JOIN splits USING (name, shards)"
    " GROUP BY name, shard)"
    " SELECT s.id, s.name, r.engine, r.jobs, r.shard, r.shards, r.complete AND s.complete,"
    "  EXISTS (SELECT 1 FROM recoveries WHERE scenario_id = s.id AND operation = -1"
    " AND phase = 'uncut'),"
    "  r.tool_version, r.shards, s.seed, s.fingerprint, s.store_fingerprint,"
    "  printf('%d operations on %d bytes', s.operations, s.programmed_bytes + s.erased_bytes)"
    " FROM newest JOIN scenarios AS s USING (id) JOIN runs AS r ON r.id = s.run_id ORDER BY s.id";

/* A retry that was killed before it saved anything must not let older results stand in for it. */
static const char unfinished_shards[] =
    "SELECT shard, shards FROM runs WHERE NOT complete AND id IN (SELECT max(id) FROM runs"
    " WHERE shards = (SELECT shards FROM runs ORDER BY shards > 1 DESC, id DESC) GROUP BY shard)";

static void refuse_unfinished(struct database *db, uint64_t index, uint64_t count)
{
    db->failed = true;
    error_input(db->error,
                "%s: shard %" PRIu64 "/%" PRIu64
                " is incomplete: it was interrupted, or is still running",
                db->path, index, count);
}

static const char *keep_text(struct shard_list *list, sqlite3_stmt *row, int column)
{
    return arena_printf(&list->arena, "%s", db_text(row, column));
}

static size_t place_of(struct shard_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            return list->items[i].place;
    return list->scenario_count++;
}

static void add_shard(struct shard_list *list, const char *path, sqlite3_stmt *row)
{
    struct shard shard = {.path = path,
                          .scenario_id = sqlite3_column_int64(row, 0),
                          .name = keep_text(list, row, 1),
                          .engine = keep_text(list, row, 2),
                          .jobs = (uint32_t)db_count(row, 3),
                          .index = (uint32_t)db_count(row, 4),
                          .count = (uint32_t)db_count(row, 5),
                          .uncut_fails = db_count(row, 7) != 0};
    for (int i = 0; i < SHARD_FACTS; i++)
        shard.facts[i] = keep_text(list, row, FIRST_FACT_COLUMN + i);
    shard.place = place_of(list, shard.name);
    list->items = xgrow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    list->items[list->count++] = shard;
}

static bool read_file(struct shard_list *list, const char *path, struct error *error)
{
    const size_t before = list->count;
    struct database db;
    db_open_input(&db, path, error);
    for (sqlite3_stmt *row = db_query(&db, unfinished_shards, DB_NO_VALUES); db_next(&db, &row);)
        refuse_unfinished(&db, db_count(row, 0), db_count(row, 1));
    for (sqlite3_stmt *row = db_query(&db, standing_shards, DB_NO_VALUES); db_next(&db, &row);) {
        if (db_count(row, 6) == 0)
            refuse_unfinished(&db, db_count(row, 4), db_count(row, 5));
        add_shard(list, path, row);
    }
    const bool failed = db.failed;
    db_close(&db);
    return !failed && (list->count > before || error_input(error, "%s: holds no results", path));
}

static int by_scenario_and_shard(const void *left, const void *right)
{
    const struct shard *a = left;
    const struct shard *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    if (a->index != b->index)
        return a->index < b->index ? -1 : 1;
    return strcmp(a->path, b->path);
}

static bool agree(const struct shard *first, const struct shard *other, struct error *error)
{
    for (size_t i = 0; i < SHARD_FACTS; i++)
        if (strcmp(first->facts[i], other->facts[i]) != 0)
            return error_input(error, "'%s': the shards come from different %s: %s in %s, but %s in %s",
                               first->name, fact_names[i], first->facts[i], first->path,
                               other->facts[i], other->path);
    return true;
}

/* Where the shard that `wanted` lacks was given for another scenario, that is the likely mistake. */
static void hint_at_stranger(const struct shard_list *list, const struct shard *wanted, uint32_t index,
                             struct error *error)
{
    for (const struct shard *shard = list->items; shard < list->items + list->count; shard++)
        if (shard->index == index && shard->count == wanted->count) {
            error_append(error,
                         "; %s holds shard %" PRIu32 "/%" PRIu32 " of a different scenario, '%s'",
                         shard->path, index, shard->count, shard->name);
            return;
        }
}

static bool refuse_missing(const struct shard_list *list, const struct shard *first,
                           const struct shard *end, struct error *error)
{
    const uint32_t missing = first->count - (uint32_t)(end - first);
    error_input(error, "'%s': missing shard%s", first->name, missing == 1 ? "" : "s");
    const struct shard *next = first;
    uint32_t named = 0;
    uint32_t last_named = 0;
    for (uint32_t index = 1; index <= first->count && named < MOST_NAMED; index++) {
        if (next < end && next->index == index) {
            next++;
            continue;
        }
        error_append(error, "%s %" PRIu32 "/%" PRIu32, named++ > 0 ? "," : "", index, first->count);
        last_named = index;
    }
    if (named < missing)
        error_append(error, " and %" PRIu32 " more", missing - named);
    hint_at_stranger(list, first, last_named, error);
    return false;
}

static bool check_scenario(const struct shard_list *list, const struct shard *first,
                           const struct shard *end, struct error *error)
{
    for (const struct shard *shard = first + 1; shard < end; shard++)
        if (!agree(first, shard, error))
            return false;
    for (const struct shard *shard = first + 1; shard < end; shard++)
        if (shard->index == shard[-1].index)
            return error_input(error,
                               "'%s': shard %" PRIu32 "/%" PRIu32 " is given twice, in %s and in %s",
                               shard->name, shard->index, shard->count, shard[-1].path, shard->path);
    return (size_t)(end - first) == first->count || refuse_missing(list, first, end, error);
}

bool shards_find(struct shard_list *list, const char *const *paths, size_t path_count,
                 struct error *error)
{
    for (size_t i = 0; i < path_count; i++)
        if (!read_file(list, paths[i], error))
            return false;
    qsort(list->items, list->count, sizeof *list->items, by_scenario_and_shard);
    const struct shard *const last = list->items + list->count;
    for (const struct shard *first = list->items, *end = first; first < last; first = end) {
        while (end < last && end->place == first->place)
            end++;
        if (!check_scenario(list, first, end, error))
            return false;
    }
    return true;
}

void shards_free(struct shard_list *list)
{
    free(list->items);
    arena_free(&list->arena);
    *list = (struct shard_list){0};
}
