/* brownout run: cuts the power in scenarios, and saves and prints what happened. */
#include "tools/cli.h"
#include "tools/commands.h"
#include "tools/suite.h"

#include <ctype.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_JOBS = 1024, MOST_SHARDS = 1000000 };

static bool parse_shard(const char *text, struct engine_options *options)
{
    char *end;
    const unsigned long index = strtoul(text, &end, 10);
    if (!isdigit((unsigned char)*text) || end[0] != '/' || !isdigit((unsigned char)end[1]))
        return false;
    const unsigned long count = strtoul(end + 1, &end, 10);
    options->shard = (uint32_t)index;
    options->shards = (uint32_t)count;
    return *end == '\0' && index >= 1 && index <= count && count <= MOST_SHARDS;
}

static uint64_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint64_t)CPU_COUNT(&cores) : 1;
}

static int load_and_run(struct cli_list paths, struct cli_list sets,
                        const struct suite_options *options)
{
    struct scenario_list scenarios = {0};
    struct error error;
    const bool loaded = scenario_load_all(&scenarios, paths.items, paths.count,
                                          (struct overrides){sets.items, sets.count}, &error);
    const int status = loaded ? suite_run(&scenarios, options) : error_print(&error);
    scenario_list_free(&scenarios);
    return status;
}

int cmd_run(int argc, char **argv)
{
    struct suite_options suite = {.outputs.db_path = DB_DEFAULT_PATH};
    struct cli_list sets = {0};
    uint64_t jobs = usable_cores();
    const char *engine = "fast";
    const char *shard = "1/1";
    const char *time_limit = NULL;
    const struct cli_option options[] = {
        {.name = "db",
         .value = "FILE",
         .help = "Add the results to this database (default: " DB_DEFAULT_PATH ")",
         .text = &suite.outputs.db_path},
        OUTPUT_OPTIONS(suite.outputs),
        {.name = "jobs",
         .letter = 'j',
         .value = "N",
         .help = "Worker processes (default: one for each core)",
         .number = &jobs,
         .min = 1,
         .max = MOST_JOBS},
        {.name = "fail-fast", .help = "Stop at the first failure", .flag = &suite.engine.fail_fast},
        {.name = "set",
         .value = "KEY.PATH=VALUE",
         .help = "Override a value in every scenario, as in --set flash.pages=16",
         .list = &sets},
        {.name = "engine",
         .value = "fast|replay",
         .help = "replay is the slow reference, which reruns the workload for each cut (default: fast)",
         .text = &engine},
        {.name = "no-skip",
         .help = "Run even the cuts that provably end like another",
         .flag = &suite.engine.no_skip},
        {.name = "shard",
         .value = "I/N",
         .help = "Run share I of N, counting from 1; 'brownout merge' joins the shares",
         .text = &shard},
        {.name = "time-limit",
         .value = "TIME",
         .help = "Sample the cuts so that the whole command fits in a time such as 90s or 10m",
         .text = &time_limit},
        {0},
    };
    const struct cli_command command = {
        .name = "run",
        .operands = "SCENARIO|FOLDER...",
        .min_operands = 1,
        .max_operands = CLI_ANY,
        .about = "Runs each scenario's workload, cuts the power at every byte of it, checks each "
                 "recovery, and projects the flash's life. A folder stands for all the scenarios "
                 "under it.",
        .options = options};
    const struct cli_list paths = cli_parse(&command, argc, argv);

    if (!parse_shard(shard, &suite.engine))
        return cli_usage_error(&command, "--shard takes I/N with I from 1 to N, as in 2/4, not '%s'",
                               shard);
    if (time_limit != NULL &&
        (!parse_duration(time_limit, &suite.engine.time_limit) || suite.engine.time_limit <= 0))
        return cli_usage_error(
            &command, "--time-limit takes a time above zero, as in 90s or 10m, not '%s'", time_limit);
    suite.engine.jobs = (uint32_t)jobs;
    suite.engine.replay = strcmp(engine, "replay") == 0;
    char *line = command_line(argc, argv);
    suite.command = line;
    const int status = load_and_run(paths, sets, &suite);
    free(line);
    return status;
}
