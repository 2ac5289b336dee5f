/* brownout merge: joins the shards of a run. */
#include "harness/base/file.h"
#include "harness/results/merge.h"
#include "harness/results/print.h"
#include "tools/cli.h"
#include "tools/commands.h"
#include "tools/outputs.h"

#include <stdlib.h>

static bool check_inputs(struct cli_list paths, const struct outputs *outputs, struct error *error)
{
    const char *const written[] = {outputs->db_path, outputs->junit, outputs->markdown};
    for (size_t i = 0; i < paths.count; i++)
        for (size_t j = 0; j < COUNT_OF(written); j++)
            if (written[j] != NULL && is_same_file(paths.items[i], written[j]))
                return error_input(error, "%s: given both as a shard and as an output", paths.items[i]);
    return outputs_check(outputs, error);
}

static int print_run(const struct outputs *outputs, struct database *db, const struct run *run)
{
    static const char query[] = "SELECT id, name FROM scenarios WHERE run_id = ? ORDER BY id";
    int name_width = 0;
    DB_FOR_ROWS (row, db, query, run->id)
        name_width = print_name_width(name_width, db_text(row, 1));
    DB_FOR_ROWS (row, db, query, run->id)
        outputs_scenario(outputs, db, sqlite3_column_int64(row, 0), run->planned > 1 ? name_width : 0);
    return outputs_finish(outputs, db, run->id);
}

int cmd_merge(int argc, char **argv)
{
    struct outputs outputs = {.db_path = DB_DEFAULT_PATH};
    const struct cli_option options[] = {
        {.name = "db",
         .value = "FILE",
         .help = "Add the merged run to this database (default: " DB_DEFAULT_PATH ")",
         .text = &outputs.db_path},
        OUTPUT_OPTIONS(outputs),
        {0},
    };
    const struct cli_command command = {
        .name = "merge",
        .operands = "SHARD.db...",
        .min_operands = 1,
        .max_operands = CLI_ANY,
        .about = "Joins the results of 'brownout run --shard I/N' into one run, with the counts, "
                 "failures and exit status of a run without shards. It refuses shards that are "
                 "missing, doubled or incomplete, or that differ in scenario, seed, plug-in or "
                 "version.",
        .options = options};
    const struct cli_list paths = cli_parse(&command, argc, argv);

    char *line = command_line(argc, argv);
    struct run run = {.command = line};
    struct shard_list shards = {0};
    struct database db = {0};
    struct error error;
    const bool merged = check_inputs(paths, &outputs, &error) &&
                        shards_find(&shards, paths.items, paths.count, &error) &&
                        db_open(&db, outputs.db_path, &error) && merge_shards(&db, &run, &shards);
    const int status = merged ? print_run(&outputs, &db, &run) : error_print(&error);
    db_close(&db);
    shards_free(&shards);
    free(line);
    return status;
}
