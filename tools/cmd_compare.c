/* brownout compare: says whether a change made anything worse. */
#include "reports/reports.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_percent(const char *text, double *percent)
{
    char *end = NULL;
    *percent = strtod(text, &end);
    return end != text && (*end == '\0' || strcmp(end, "%") == 0) && isfinite(*percent) &&
           *percent >= 0;
}

int cmd_compare(int argc, char **argv)
{
    struct report_comparison comparison = {0};
    const char *tolerance = "2";
    const struct cli_option options[] = {
        {.name = "tolerance",
         .value = "PERCENT",
         .text = &tolerance,
         .help = "how much worse life or a cost may get (default: 2)"},
        {.name = "markdown",
         .value = "FILE",
         .text = &comparison.markdown_path,
         .help = "add the findings as Markdown to the end of FILE; - is standard output"},
        {0}};
    const struct cli_command command = {
        .name = "compare",
        .operands = "OLD.db NEW.db",
        .min_operands = 2,
        .max_operands = 2,
        .about =
            "Matches the newest results in two databases by scenario name. The exit status is 1 if NEW "
            "has a new violation or missed expectation, life or a cost that is worse past the "
            "tolerance, or a run that did not finish.",
        .options = options};
    const struct cli_list paths = cli_parse(&command, argc, argv);
    if (!parse_percent(tolerance, &comparison.tolerance_percent))
        return cli_usage_error(&command, "--tolerance takes a percentage such as 2.5, not '%s'",
                               tolerance);
    comparison.before.db_path = paths.items[0];
    comparison.after.db_path = paths.items[1];

    struct report_error error = {0};
    bool worse = false;
    if (report_compare(&comparison, &worse, &error))
        return worse ? CLI_FAILED : CLI_PASSED;
    fprintf(stderr, "brownout compare: %s\n", error.message);
    return (int)error.status;
}
