#include "harness/results/save.h"

#include "harness/results/endurance.h"
#include "harness/results/sql.h"
#include "harness/scenario/scenario.h"

#include <brownout/adapter.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Scenarios say "unknown" or "none" with a zero; the database says it with NULL. */
static struct db_value unless_zero(double value)
{
    return DB_NUM(value > 0 ? value : NAN);
}

void save_run(struct database *db, struct run *run)
{
    char *directory = getcwd(NULL, 0);
    db_run(
        db,
        "INSERT INTO runs (started_at, command, directory, tool_version, engine, jobs, shard, shards,"
        " merged_shards, planned) VALUES (strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), ?,?,?,?,?,?,?,?,?)",
        DB_VALUES(DB_STR(run->command), DB_STR(directory != NULL ? directory : ""),
                  DB_STR(BROWNOUT_VERSION), DB_STR(run->engine), DB_INT(run->jobs), DB_INT(run->shard),
                  DB_INT(run->shards), unless_zero(run->merged_shards), DB_INT(run->planned)));
    free(directory);
    run->id = sqlite3_last_insert_rowid(db->handle);
}

void save_run_end(struct database *db, const struct run *run, bool complete, double seconds)
{
    db_run(db, "UPDATE runs SET complete = ?, seconds = ? WHERE id = ?",
           DB_VALUES(DB_INT(complete), DB_NUM(seconds), DB_INT(run->id)));
}

/* ---- What was asked for ---- */

/* The names whose bits are set, as in "prefix, bits". */
static const char *name_list(struct arena *arena, const char *const *names, uint32_t bits)
{
    const char *list = "";
    for (uint32_t i = 0; names[i] != NULL; i++)
        if (bits >> i & 1)
            list = arena_printf(arena, "%s%s%s", list, *list != '\0' ? ", " : "", names[i]);
    return list;
}

static int64_t save_scenario(struct database *db, const struct run *run, const struct trial *trial)
{
    static const char *const models[] = {
        [BO_MODEL_MAP] = "map", [BO_MODEL_QUEUE] = "queue", [BO_MODEL_STEPS] = "steps"};
    const struct scenario *scenario = trial->scenario;
    const struct scenario_cuts *cuts = &scenario->cuts;
    const struct measures *measures = trial->measures;
    const struct usage *usage = &measures->usage;
    struct arena arena = {0};
    const char *seed = arena_printf(&arena, "%" PRIu64, scenario->workload.seed);
    const char *fingerprint = arena_printf(&arena, "%016" PRIx64, scenario->fingerprint);
    const char *store_fingerprint = arena_printf(&arena, "%016" PRIx64, trial->store_fingerprint);
    const char *tears = name_list(&arena, tear_names, cuts->none ? 0 : cuts->tears);
    const char *expected = name_list(&arena, violation_names, scenario->expect.violations);
    db_run(
        db,
        "INSERT INTO scenarios (run_id, name, base_name, path, text, seed, fingerprint, store,"
        " store_fingerprint, model, tears, depth, soak, errors, wear_out, bit_rot, expected_violation,"
        " changes, user_bytes, boots, operations, read_bytes, programmed_bytes, erased_bytes, erases,"
        " worst_page_erases, mount_read_bytes, mount_typical_ms, mount_maximum_ms, complete, seconds)"
        " VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?, nullif(?, ''), ?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
        DB_VALUES(DB_INT(run->id), DB_STR(scenario->name), DB_STR(scenario->base_name),
                  DB_STR(scenario->path), DB_STR(scenario->text), DB_STR(seed), DB_STR(fingerprint),
                  DB_STR(trial->store), DB_STR(store_fingerprint), DB_STR(models[trial->model]),
                  DB_STR(tears), DB_INT(cuts->depth), DB_INT(cuts->soak), DB_INT(cuts->errors),
                  DB_INT(scenario->flash.wear_out), DB_INT(scenario->flash.bit_rot), DB_STR(expected),
                  DB_INT(usage->changes), DB_INT(usage->user_bytes), DB_INT(usage->boots),
                  DB_INT(usage->operations), DB_INT(usage->cost.read_bytes),
                  DB_INT(usage->cost.programmed_bytes), DB_INT(usage->erased_bytes),
                  DB_INT(usage->cost.erases), DB_INT(measures->worst_page_erases),
                  DB_INT(measures->last_mount.read_bytes),
                  DB_NUM(cost_ms(&scenario->flash, BASIS_TYPICAL, measures->last_mount.typical_ns)),
                  DB_NUM(cost_ms(&scenario->flash, BASIS_MAXIMUM, measures->last_mount.maximum_ns)),
                  DB_INT(!trial->result->interrupted), DB_NUM(trial->seconds)));
    arena_free(&arena);
    return sqlite3_last_insert_rowid(db->handle);
}

static void save_setting(struct database *db, int64_t id, const char *kind, size_t position,
                         const char *key, const char *value)
{
    db_run(db, "INSERT INTO settings VALUES (?,?,?,?,?)",
           DB_VALUES(DB_INT(id), DB_STR(kind), DB_INT(position), DB_STR(key), DB_STR(value)));
}

static void save_settings(struct database *db, int64_t id, const struct scenario *scenario)
{
    for (size_t i = 0; i < scenario->axis_count; i++)
        save_setting(db, id, "axis", i, scenario->axes[i].axis, scenario->axes[i].label);
    for (size_t i = 0; i < scenario->store.option_count; i++)
        save_setting(db, id, "option", i, scenario->store.options[i].name,
                     scenario->store.options[i].value);
    for (size_t i = 0; i < scenario->set_count; i++) {
        char *key = xstrdup(scenario->sets[i]);
        char *value = key + strcspn(key, "=");
        if (*value != '\0')
            *value++ = '\0';
        save_setting(db, id, "set", i, key, value);
        free(key);
    }
}

static void save_chip(struct database *db, int64_t id, const struct scenario_flash *flash)
{
    db_run(db, "INSERT INTO chips VALUES (?,?,?,?,?,?,?,?,?,?,?,?)",
           DB_VALUES(DB_INT(id), DB_STR(flash->chip), DB_STR(flash->source), DB_INT(flash->pages),
                     DB_INT(flash->size), DB_INT(flash->write_unit), DB_INT(flash->burst),
                     unless_zero(flash->max_writes), DB_INT(flash->erased_value), DB_INT(flash->ecc),
                     unless_zero(flash->endurance), DB_INT(cost_reads_timed(flash))));
    const struct {
        enum chip_fact fact;
        const char *unit;
        struct figure figure;
        double scale;
    } figures[] = {
        {FACT_MAX_WRITES, "programs", {flash->max_writes, 0}, 1},
        {FACT_ECC, "flag", {flash->ecc, 0}, 1},
        {FACT_ENDURANCE, "erases", {flash->endurance, 0}, 1},
        {FACT_PROGRAM_TIME, "ms", flash->program_time, 1e3},
        {FACT_ERASE_TIME, "ms", flash->erase_times[page_at(flash, flash->size - 1).run], 1e3},
        {FACT_READ_TIME, "ns", flash->read_time, 1e9},
        {FACT_CURRENT, "mA", flash->current, 1e3},
        {FACT_READ_CURRENT, "mA", flash->read_current, 1e3},
        {FACT_VOLTAGE, "V", flash->voltage, 1},
    };
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        db_run(db, "INSERT INTO chip_figures VALUES (?,?,?,?,?,?)",
               DB_VALUES(DB_INT(id), DB_STR(chip_fact_names[figures[i].fact]), DB_STR(figures[i].unit),
                         unless_zero(figures[i].figure.typical * figures[i].scale),
                         unless_zero(figures[i].figure.max * figures[i].scale),
                         DB_INT(flash->second_hand >> figures[i].fact & 1)));
}

static void save_expectations(struct database *db, int64_t id, const struct scenario_expect *expect)
{
    static const char insert[] =
        "INSERT INTO expectations (scenario_id, name, bound, expected, message)"
        " VALUES (?1, ?2 || ?3, iif(?3 LIKE 'max%', 'max', 'min'), ?4, '')";
    for (enum limit limit = 0; limit < LIMIT_COUNT; limit++) {
        const bool is_time = limit == LIMIT_MAX_STALL || limit == LIMIT_MAX_MOUNT_TIME;
        if (expect->limits[limit].given)
            db_run(db, insert,
                   DB_VALUES(DB_INT(id), DB_STR(""), DB_STR(limit_names[limit]),
                             DB_NUM(expect->limits[limit].value * (is_time ? 1e3 : 1))));
    }
    for (enum violation kind = 0; kind < VIOLATION_COUNT; kind++)
        if (expect->violations >> kind & 1)
            db_run(
                db, insert,
                DB_VALUES(DB_INT(id), DB_STR("violation."), DB_STR(violation_names[kind]), DB_INT(1)));
}

/* ---- What the meter found ---- */

static void save_wear(struct database *db, int64_t id, const struct scenario_flash *flash,
                      const struct measures *measures)
{
    for (uint32_t page = 0, address = 0; page < flash->pages; page++) {
        const uint32_t size = page_at(flash, address).size;
        db_run(db, "INSERT INTO pages VALUES (?,?,?,?,?,?)",
               DB_VALUES(DB_INT(id), DB_INT(page), DB_INT(address), DB_INT(size),
                         DB_INT(measures->pages[page].erases),
                         DB_INT(measures->pages[page].programmed_bytes)));
        address += size;
    }
    const struct history *history = &measures->history;
    for (const struct moment *moment = history->moments; moment < history->moments + history->count;
         moment++)
        for (uint32_t first = 0; first < flash->pages; first += history->band_pages)
            db_run(db, "INSERT INTO wear_history VALUES (?1, ?2, ?3, min(?3 + ?4, ?5) - 1, ?6)",
                   DB_VALUES(DB_INT(id), DB_INT(moment->changes), DB_INT(first),
                             DB_INT(history->band_pages), DB_INT(flash->pages),
                             DB_INT(moment->erases[first / history->band_pages])));
}

static void save_latency(struct database *db, int64_t id, const struct scenario_flash *flash,
                         const struct verb_times *times)
{
    static const char *const basis_names[BASIS_COUNT] = {"typical", "maximum"};
    for (enum basis basis = 0; basis < BASIS_COUNT; basis++) {
        const struct histogram *ns = &times->ns[basis];
        const double median = cost_ms(flash, basis, histogram_percentile(ns, 50));
        const double p99 = cost_ms(flash, basis, histogram_percentile(ns, 99));
        const double worst = cost_ms(flash, basis, histogram_percentile(ns, 100));
        db_run(db, "INSERT INTO latency VALUES (?,?,?,?,?,?,?)",
               DB_VALUES(DB_INT(id), DB_STR(times->verb), DB_STR(basis_names[basis]), DB_INT(ns->count),
                         DB_NUM(median), DB_NUM(p99), DB_NUM(worst)));
    }
}

static void save_endurance(struct database *db, int64_t id, const struct scenario *scenario,
                           const struct measures *measures)
{
    const struct endurance found = endurance_project(scenario, measures);
    const struct scenario_duty duty = scenario->duty;
    db_run(db, "INSERT INTO endurance VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
           DB_VALUES(DB_INT(id), unless_zero(duty.changes_per_day),
                     DB_NUM(duty.changes_per_day > 0 ? duty.boots_per_day : NAN), DB_STR(found.status),
                     DB_STR(found.note), DB_NUM(found.steady_from), DB_NUM(found.steady_to),
                     DB_NUM(measures->wear.worst_erases > 0 ? (double)measures->wear.worst_page : NAN),
                     DB_NUM(found.changes_per_erase), DB_NUM(found.wear_spread),
                     DB_NUM(found.write_amplification), DB_NUM(found.erase_amplification),
                     DB_NUM(found.bytes_per_boot), DB_NUM(found.life_changes), DB_NUM(found.years),
                     DB_NUM(found.measured_life_changes), DB_NUM(found.energy_mj_per_day)));
    free(found.note);
}

/* ---- What the cuts found ---- */

static void save_operation(struct database *db, int64_t id, const struct scenario_flash *flash,
                           const struct result_operation *operation)
{
    static const char *const kinds[] = {"program", "erase", "end"};
    const bool placed = operation->kind != OPERATION_END;
    db_run(db, "INSERT OR IGNORE INTO operations VALUES (?,?,?,?,?,?,?,?)",
           DB_VALUES(DB_INT(id), DB_INT(operation->index), DB_STR(kinds[operation->kind]),
                     DB_INT(operation->change), DB_STR(operation->activity),
                     DB_NUM(placed ? (double)page_at(flash, operation->address).index : NAN),
                     DB_NUM(placed ? (double)operation->address : NAN),
                     DB_NUM(placed ? (double)operation->length : NAN)));
}

static void save_tally(struct database *db, int64_t id, const struct scenario_flash *flash,
                       const struct tally *tally)
{
    const struct tally_key key = tally->key;
    db_run(db, "INSERT INTO recoveries VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
           DB_VALUES(DB_INT(id),
                     DB_INT(key.operation == RESULT_NO_OPERATION ? -1 : (int64_t)key.operation),
                     DB_STR(phase_name(key.phase)),
                     DB_STR(key.tear < TEAR_COUNT ? tear_names[key.tear] : "none"),
                     DB_STR(outcome_name(key.outcome)), DB_INT(tally->cuts), DB_INT(tally->cuts_run),
                     DB_INT(tally->total.read_bytes), DB_INT(tally->total.programmed_bytes),
                     DB_INT(tally->total.erases), DB_INT(tally->worst.read_bytes),
                     DB_INT(tally->worst.programmed_bytes), DB_INT(tally->worst.erases),
                     DB_NUM(cost_ms(flash, BASIS_TYPICAL, tally->worst.typical_ns)),
                     DB_NUM(cost_ms(flash, BASIS_MAXIMUM, tally->worst.maximum_ns))));
}

static void save_cuts(struct database *db, int64_t id, const struct scenario_flash *flash,
                      const struct result *result)
{
    for (size_t i = 0; i < result->operation_count; i++)
        save_operation(db, id, flash, &result->operations[i]);
    for (size_t i = 0; i < result->tally_count; i++)
        if (result->tallies[i].cuts > 0)
            save_tally(db, id, flash, &result->tallies[i]);
    for (enum phase phase = PHASE_UNCUT + 1; phase < PHASE_COUNT; phase++)
        db_run(db,
               "INSERT INTO coverage SELECT * FROM (SELECT ?1, ?2, coalesce(sum(cuts), 0) AS covered,"
               " coalesce(sum(cuts_run), 0), ?3 FROM recoveries WHERE scenario_id = ?1 AND phase = ?2)"
               " WHERE covered + ?3 > 0",
               DB_VALUES(DB_INT(id), DB_STR(phase_name(phase)), DB_INT(result->left_out[phase])));
}

static int by_first_cut(const void *left, const void *right)
{
    const struct result_cause *a = left;
    const struct result_cause *b = right;
    if (a->examples[0].order != b->examples[0].order)
        return a->examples[0].order < b->examples[0].order ? -1 : 1;
    return strcmp(a->examples[0].cut, b->examples[0].cut);
}

void save_causes(struct database *db, int64_t scenario_id, const struct result *result)
{
    if (result->cause_count == 0)
        return;
    struct result_cause *causes = xcalloc(result->cause_count, sizeof *causes);
    memcpy(causes, result->causes, result->cause_count * sizeof *causes);
    qsort(causes, result->cause_count, sizeof *causes, by_first_cut);
    for (size_t i = 0; i < result->cause_count; i++) {
        const struct result_cause *cause = &causes[i];
        db_run(db, "INSERT INTO causes VALUES (?,?,?,?,?,?)",
               DB_VALUES(DB_INT(scenario_id), DB_INT(i + 1), DB_STR(outcome_name(cause->kind)),
                         DB_STR(cause->key), DB_STR(cause->title), DB_INT(cause->cuts)));
        for (size_t j = 0; j < cause->example_count; j++) {
            const struct result_example *example = &cause->examples[j];
            db_run(db, "INSERT INTO failures VALUES (?,?,?,?,?,?)",
                   DB_VALUES(DB_INT(scenario_id), DB_INT(i + 1), DB_INT(example->order),
                             DB_STR(example->cut), DB_STR(example->message), DB_STR(example->replay)));
        }
    }
    free(causes);
}

void save_verdict(struct database *db, int64_t scenario_id)
{
    db_script(db, sql_judge, DB_VALUES(DB_INT(scenario_id)));
}

int64_t save_trial(struct database *db, const struct run *run, const struct trial *trial)
{
    const struct scenario *scenario = trial->scenario;
    const int64_t id = save_scenario(db, run, trial);
    save_settings(db, id, scenario);
    save_chip(db, id, &scenario->flash);
    save_expectations(db, id, &scenario->expect);
    save_wear(db, id, &scenario->flash, trial->measures);
    for (size_t i = 0; i < trial->measures->verb_count; i++)
        save_latency(db, id, &scenario->flash, &trial->measures->verbs[i]);
    save_endurance(db, id, scenario, trial->measures);
    save_cuts(db, id, &scenario->flash, trial->result);
    save_causes(db, id, trial->result);
    save_verdict(db, id);
    return id;
}
