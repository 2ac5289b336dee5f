/* Where `run` and `merge` send their results: the database, standard output, and files for CI. */
#ifndef BROWNOUT_TOOLS_OUTPUTS_H
#define BROWNOUT_TOOLS_OUTPUTS_H

#include "harness/results/database.h"

struct outputs {
    const char *db_path;
    const char *junit;    /* or NULL */
    const char *markdown; /* or NULL */
    bool json;
};

/* The rows of an option table that set all but `db_path`. */
/* clang-format off */
#define OUTPUT_OPTIONS(outputs)                                                                     \
    {.name = "json", .help = "Print one JSON object a line for each scenario, and nothing else",    \
     .flag = &(outputs).json},                                                                      \
    {.name = "junit", .value = "FILE", .help = "Write JUnit XML", .text = &(outputs).junit},        \
    {.name = "markdown", .value = "FILE", .text = &(outputs).markdown,                              \
     .help = "Add a Markdown summary to the end of FILE, for a CI job's page"}
/* clang-format on */

/* The subcommand's line, quoted for a shell. The caller frees it. */
NEVER_NULL char *command_line(int argc, char **argv);

/* Refuses a file that could not be written, before any work is done for it. */
bool outputs_check(const struct outputs *outputs, struct error *error);
/* Prints a scenario that has just been saved. `name_width` is 0 if it is the run's only one. */
void outputs_scenario(const struct outputs *outputs, struct database *db, int64_t scenario_id,
                      int name_width);
/* Prints the totals and writes the files. Returns the exit status, having printed any error. */
int outputs_finish(const struct outputs *outputs, struct database *db, int64_t run_id);
/* Writes the files alone, for a run that ends in an error. */
int outputs_write_files(const struct outputs *outputs, int64_t run_id);

#endif
