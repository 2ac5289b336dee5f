#include "tools/suite.h"

#include "harness/base/clock.h"
#include "harness/explain/explain.h"
#include "harness/plugin/plugin.h"
#include "harness/results/budget.h"
#include "harness/results/print.h"
#include "harness/results/progress.h"
#include "harness/results/save.h"

#include <stdio.h>
#include <stdlib.h>

struct suite {
    const struct scenario_list *scenarios;
    const struct suite_options *options;
    double started;
    struct engine_count *counts;
    uint64_t *cuts; /* that each scenario is expected to take */
    uint64_t cuts_left;
    int name_width;
    struct budget budget;
    struct progress progress;
    struct database db;
    struct run run;
    struct error error;

    /* In hand. */
    const struct scenario *scenario;
    struct plugin *plugin;
    struct meter *meter;
    double meter_deadline; /* 0 for none */
};

static volatile sig_atomic_t stop_signal;

static void note_signal(int number)
{
    stop_signal = number;
}

static void catch_signals(void)
{
    const struct sigaction action = {.sa_handler = note_signal,
                                     .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    struct sigaction hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

static bool validate(struct suite *suite, size_t index)
{
    const struct scenario *scenario = suite->scenarios->items[index];
    progress_start(&suite->progress, scenario->name, index + 1, suite->scenarios->count, 0);
    progress_update(&suite->progress, 0, 0);
    struct plugin *plugin = plugin_open(scenario, &suite->error);
    if (plugin == NULL)
        return false;
    struct engine_count *count = &suite->counts[index];
    const enum engine_status status = engine_check(scenario, plugin, count, &suite->error);
    plugin_close(plugin);
    suite->cuts[index] = count->uncut_fails ? 0 : count->total / suite->options->engine.shards;
    suite->cuts_left += suite->cuts[index];
    if (suite->scenarios->count > 1)
        suite->name_width = print_name_width(suite->name_width, scenario->name);
    return status == ENGINE_OK;
}

static bool begin_run(struct suite *suite)
{
    const struct suite_options *options = suite->options;
    for (size_t i = 0; i < suite->scenarios->count; i++)
        if (!validate(suite, i))
            return false;
    catch_signals();
    if (!db_open(&suite->db, options->outputs.db_path, &suite->error))
        return false;
    suite->run = (struct run){.command = options->command,
                              .engine = options->engine.replay ? "replay" : "fast",
                              .jobs = options->engine.jobs,
                              .shard = options->engine.shard,
                              .shards = options->engine.shards,
                              .planned = suite->scenarios->count};
    db_begin(&suite->db);
    save_run(&suite->db, &suite->run);
    return db_commit(&suite->db);
}

static void show_progress(void *context, uint64_t done, uint64_t total)
{
    struct suite *suite = context;
    progress_update(&suite->progress, done, total);
    if (suite->meter_deadline > 0 && clock_seconds() > suite->meter_deadline)
        meter_hurry(suite->meter);
}

static void file_failure(void *context, const struct failure *failure, uint64_t cuts,
                         struct result *result)
{
    const struct suite *suite = context;
    explain_file(suite->scenario, failure, cuts, result);
}

static struct engine_options engine_options_for(struct suite *suite, size_t index)
{
    struct engine_options options = suite->options->engine;
    options.checked = &suite->counts[index];
    options.stop = &stop_signal;
    options.context = suite;
    options.progress = show_progress;
    options.cause = explain_cause;
    options.file = file_failure;
    /* The first violation need not be the one that the scenario declares. */
    options.fail_fast &= suite->scenario->expect.violations == 0;
    if (options.time_limit > 0)
        options.time_limit = budget_share(&suite->budget, suite->progress.deadline - clock_seconds(),
                                          suite->cuts + index, suite->scenarios->count - index);
    return options;
}

/* Returns the saved scenario's ID, or 0 after an error. */
static int64_t try_scenario(struct suite *suite, size_t index)
{
    const double started = clock_seconds();
    const struct engine_options options = engine_options_for(suite, index);
    /* Projecting life may take all of a scenario's time only where there is nothing to cut. */
    if (options.time_limit > 0)
        suite->meter_deadline = started + options.time_limit / (suite->cuts[index] > 0 ? 2 : 1);
    struct meter *meter = suite->meter = meter_new(suite->scenario);
    struct result result = {0};
    int64_t id = 0;
    if (engine_run(suite->scenario, suite->plugin, &options, meter, &result, &suite->error) ==
        ENGINE_OK) {
        const struct trial trial = {.scenario = suite->scenario,
                                    .store = suite->plugin->name,
                                    .store_fingerprint = suite->plugin->hash,
                                    .model = suite->plugin->adapter.model,
                                    .measures = meter_finish(meter),
                                    .result = &result,
                                    .seconds = clock_seconds() - started};
        db_begin(&suite->db);
        id = save_trial(&suite->db, &suite->run, &trial);
        if (!db_commit(&suite->db))
            id = 0;
        budget_note(&suite->budget, &result, options.time_limit, clock_seconds() - started);
    }
    result_free(&result);
    meter_free(meter);
    return id;
}

static bool run_scenarios(struct suite *suite)
{
    for (size_t i = 0; i < suite->scenarios->count && stop_signal == 0; i++) {
        suite->scenario = suite->scenarios->items[i];
        suite->cuts_left -= suite->cuts[i];
        progress_start(&suite->progress, suite->scenario->name, i + 1, suite->scenarios->count,
                       suite->cuts_left);
        suite->plugin = plugin_open(suite->scenario, &suite->error);
        if (suite->plugin == NULL)
            return false;
        const int64_t id = try_scenario(suite, i);
        plugin_close(suite->plugin);
        if (id == 0)
            return false;
        progress_clear(&suite->progress);
        outputs_scenario(&suite->options->outputs, &suite->db, id, suite->name_width);
        if (suite->options->engine.fail_fast &&
            db_integer(&suite->db, "SELECT verdict = 'fail' FROM scenarios WHERE id = ?",
                       DB_VALUES(DB_INT(id))))
            break;
    }
    db_begin(&suite->db);
    save_run_end(&suite->db, &suite->run, stop_signal == 0, clock_seconds() - suite->started);
    return db_commit(&suite->db);
}

int suite_run(const struct scenario_list *scenarios, const struct suite_options *options)
{
    struct suite suite = {.scenarios = scenarios,
                          .options = options,
                          .started = clock_seconds(),
                          .counts = xcalloc(scenarios->count, sizeof *suite.counts),
                          .cuts = xcalloc(scenarios->count, sizeof *suite.cuts)};
    if (options->engine.time_limit > 0)
        suite.progress.deadline = suite.started + options->engine.time_limit;
    const bool begun = outputs_check(&options->outputs, &suite.error) && begin_run(&suite);
    const bool ended = begun && run_scenarios(&suite);
    progress_clear(&suite.progress);
    const int status =
        ended ? outputs_finish(&options->outputs, &suite.db, suite.run.id) : error_print(&suite.error);
    if (begun && !ended)
        outputs_write_files(&options->outputs, suite.run.id);
    db_close(&suite.db);
    free(suite.counts);
    free(suite.cuts);
    if (stop_signal != 0) {
        fflush(stdout);
        raise(stop_signal);
    }
    return status;
}
