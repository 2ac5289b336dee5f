/* brownout report: writes what a database holds as a page, and as files for CI. */
#include "harness/base/alloc.h"
#include "reports/reports.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct outputs {
    const char *folder, *plots, *junit, *markdown;
    bool csv;
};

/* `ids` has room for every number in `text`. */
static bool parse_runs(const char *text, struct report_selection *selection, int64_t *ids)
{
    static const char *const words[] = {
        [REPORT_LATEST] = "latest", [REPORT_LAST] = "last", [REPORT_ALL] = "all"};
    for (selection->scope = 0; selection->scope < REPORT_LISTED; selection->scope++)
        if (strcmp(text, words[selection->scope]) == 0)
            return true;
    selection->run_ids = ids;
    for (char *end = NULL;; text = end + 1) {
        errno = 0;
        const long long id = strtoll(text, &end, 10);
        if (errno != 0 || id < 1 || (*end != ',' && *end != '\0'))
            return false;
        ids[selection->run_count++] = id;
        if (*end == '\0')
            return true;
    }
}

static bool parse_years(const char *text, double *years)
{
    char *end = NULL;
    *years = strtod(text, &end);
    return *end == '\0' && isfinite(*years) && *years > 0;
}

static bool write_folder(const struct report_selection *selection, const struct outputs *outputs,
                         struct report_error *error)
{
    struct report_error warning = {0};
    const char *folder = outputs->folder;
    if (!report_write_html(selection, folder, &warning, error))
        return false;
    if (warning.status != REPORT_OK)
        fprintf(stderr,
                "brownout report: %s, so the report has no plots; on Debian and Ubuntu: "
                "sudo apt install gnuplot-nox\n",
                warning.message);
    const bool stdout_taken = (outputs->markdown != NULL && strcmp(outputs->markdown, "-") == 0) ||
                              (outputs->junit != NULL && strcmp(outputs->junit, "-") == 0);
    fprintf(stdout_taken ? stderr : stdout, "%s%sindex.html\n", folder,
            folder[strlen(folder) - 1] == '/' ? "" : "/");
    return (!outputs->csv || report_write_csv(selection, folder, error)) &&
           (outputs->plots == NULL || report_write_plots(selection, folder, outputs->plots, error));
}

static int write_outputs(const struct report_selection *selection, const struct outputs *outputs)
{
    struct report_error error = {0};
    if ((outputs->junit == NULL || report_write_junit(selection, outputs->junit, &error)) &&
        (outputs->markdown == NULL || report_append_markdown(selection, outputs->markdown, &error)) &&
        (outputs->folder == NULL || write_folder(selection, outputs, &error)))
        return CLI_PASSED;
    fprintf(stderr, "brownout report: %s\n", error.message);
    return (int)error.status;
}

int cmd_report(int argc, char **argv)
{
    struct report_selection selection = {.db_path = "brownout.db"};
    struct outputs outputs = {0};
    const char *runs = "latest";
    const char *target = NULL;
    const struct cli_option options[] = {
        {.name = "db",
         .value = "FILE",
         .text = &selection.db_path,
         .help = "the database to read (default: brownout.db)"},
        {.name = "out", .value = "DIR", .text = &outputs.folder, .help = "write DIR/index.html"},
        {.name = "csv", .flag = &outputs.csv, .help = "also write the tables to DIR as CSV files"},
        {.name = "plots",
         .value = "svg|png",
         .text = &outputs.plots,
         .help = "also write each plot to DIR as a file"},
        {.name = "junit", .value = "FILE", .text = &outputs.junit, .help = "write JUnit XML"},
        {.name = "markdown",
         .value = "FILE",
         .text = &outputs.markdown,
         .help = "add a Markdown summary to the end of FILE; - is standard output"},
        {.name = "runs",
         .value = "WHICH",
         .text = &runs,
         .help = "latest (the newest result of each scenario; the default), last (the last run), all, "
                 "or run numbers such as 3,7"},
        {.name = "scenario",
         .value = "NAME",
         .text = &selection.name_glob,
         .help = "only this scenario or matrix; * and ? are wildcards"},
        {.name = "target-years",
         .value = "YEARS",
         .text = &target,
         .help = "the life to aim for in scenarios that have no expect.min_years"},
        {0}};
    const struct cli_command command = {
        .name = "report",
        .about =
            "Writes the results in a database as one HTML page that needs no network: the verdict, "
            "wear, life, cuts, costs and failures. The exit status is 0 once the report is written, "
            "whatever its verdict.",
        .options = options};
    cli_parse(&command, argc, argv);
    const bool needs_folder =
        outputs.csv || outputs.plots != NULL || (outputs.junit == NULL && outputs.markdown == NULL);
    if (outputs.folder != NULL ? *outputs.folder == '\0' : needs_folder)
        return cli_usage_error(&command, "--out DIR is missing");
    if (target != NULL && !parse_years(target, &selection.target_years))
        return cli_usage_error(&command, "--target-years takes a number above 0, not '%s'", target);

    int64_t *ids = xcalloc(strlen(runs) + 1, sizeof *ids);
    const int status =
        parse_runs(runs, &selection, ids)
            ? write_outputs(&selection, &outputs)
            : cli_usage_error(&command, "--runs takes latest, last, all or run numbers, not '%s'",
                              runs);
    free(ids);
    return status;
}
