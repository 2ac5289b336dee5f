/* brownout check: refuses what `run` would refuse, and counts the cuts that it would make.
 * It goes on after a bad file, so that one command shows what is wrong with each.
 */
#include "harness/engine/engine.h"
#include "harness/plugin/plugin.h"
#include "harness/results/words.h"
#include "harness/scenario/folder.h"
#include "harness/scenario/scenario.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <stdio.h>
#include <stdlib.h>

struct totals {
    uint64_t scenarios;
    uint64_t cuts;
    bool estimated;
    int status;
};

static void refuse(struct totals *totals, const struct error *error)
{
    (void)fflush(stdout);
    int status = error_print(error);
    totals->status = status > totals->status ? status : totals->status;
}

static void add_cuts(struct text *line, uint64_t cuts, bool estimated)
{
    text_add(line, estimated ? "about " : "");
    text_add_counted(line, cuts, "cut");
}

static void describe(const struct scenario *scenario, const struct engine_count *count,
                     struct totals *totals)
{
    uint64_t unsampled = 0;
    for (int phase = 0; phase < PHASE_COUNT; phase++) {
        unsampled += count->cuts[phase];
    }
    bool estimated = count->cuts[PHASE_NESTED] > 0;
    struct text line = {0};
    text_add_plain(&line, scenario->name);
    text_add(&line, ": valid, ");
    text_add_counted(&line, count->changes, "change");
    text_add(&line, ", ");
    if (count->uncut_fails) {
        text_add(&line, "no cuts: the store fails even without one, as 'brownout run' shows");
    } else if (scenario->cuts.none) {
        text_add(&line, "no cuts");
    } else {
        bool sampled =
            (scenario->cuts.sample_cuts || scenario->cuts.sample_share > 0) && count->total < unsampled;
        add_cuts(&line, count->total, estimated);
        if (sampled) {
            text_add(&line, ", sampled from ");
            text_add_count(&line, unsampled);
        }
        totals->cuts += count->total;
        totals->estimated |= estimated;
    }
    totals->scenarios++;
    puts(line.data);
    text_free(&line);
}

static bool check_scenario(const struct scenario *scenario, struct totals *totals, struct error *error)
{
    struct plugin *plugin = plugin_open(scenario, error);
    if (!plugin) {
        return false;
    }
    struct engine_count count = {0};
    bool valid = engine_check(scenario, plugin, &count, error) == ENGINE_OK;
    plugin_close(plugin);
    if (valid) {
        describe(scenario, &count, totals);
    }
    return valid;
}

static void check_file(const char *path, struct overrides overrides, struct totals *totals)
{
    struct scenario_list list = {0};
    struct error error;
    bool valid = scenario_load(&list, path, overrides, &error);
    for (size_t i = 0; valid && i < list.count; i++) {
        valid = check_scenario(list.items[i], totals, &error);
        if (!valid && list.items[i]->axis_count) {
            error_append(&error, " (in the cell %s)", list.items[i]->name);
        }
    }
    if (!valid) {
        refuse(totals, &error);
    }
    scenario_list_free(&list);
}

int cmd_check(int argc, char **argv)
{
    struct cli_list sets = {0};
    const struct cli_option options[] = {{.name = "set",
                                          .value = "KEY.PATH=VALUE",
                                          .help = "Override a key of each scenario, as for run",
                                          .list = &sets},
                                         {0}};
    const struct cli_command command = {
        .name = "check",
        .operands = "SCENARIO|FOLDER...",
        .min_operands = 1,
        .max_operands = CLI_ANY,
        .about =
            "Validates scenarios, and prints how many cuts each will take. It loads each store and "
            "runs the workload without cuts; it writes nothing.",
        .options = options};
    struct cli_list operands = cli_parse(&command, argc, argv);

    struct arena arena = {0};
    struct paths files = {0};
    struct totals totals = {.status = CLI_PASSED};
    for (size_t i = 0; i < operands.count; i++) {
        struct error error;
        if (!find_scenarios(&files, &arena, operands.items[i], &error)) {
            refuse(&totals, &error);
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        check_file(files.items[i], (struct overrides){sets.items, sets.count}, &totals);
    }
    if (totals.scenarios > 1 && totals.status == CLI_PASSED) {
        struct text line = {0};
        text_add_counted(&line, totals.scenarios, "scenario");
        text_add(&line, ", ");
        add_cuts(&line, totals.cuts, totals.estimated);
        printf("%s in all\n", line.data);
        text_free(&line);
    }
    free(files.items);
    arena_free(&arena);
    return totals.status;
}
