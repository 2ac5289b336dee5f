/* Turns a results database into HTML, Markdown, JUnit, CSV and plots.
 *
 * 1. The database is the only input, and nothing here changes what it holds.
 * 2. A file that is not a Brownout database, or is from a newer version, is refused untouched.
 * 3. Users' text stays text in every format.
 * 4. An output file is replaced whole or not at all, and never in place of a database.
 */
#ifndef REPORTS_REPORTS_H
#define REPORTS_REPORTS_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define REPORT_DB_APPLICATION_ID 0x42524F57 /* "BROW" */
#define REPORT_DB_VERSION 1

/* The values are the command's exit statuses. */
enum report_status { REPORT_OK = 0, REPORT_BAD_INPUT = 2, REPORT_FAILED = 3 };

/* Start it as {0}. It keeps the first error; the message names the file and has no newline. */
struct report_error {
    enum report_status status;
    char message[1024];
};

/* Opens an existing database for reading, if it is ours and of a version that we read. A refused file
 * is left as it was. NULL on error; else sqlite3_close() it. */
sqlite3 *report_db_open(const char *path, struct report_error *error);

/* A run is one `brownout run` or `brownout merge`: a row of the table `runs`. */
enum report_scope {
    REPORT_LATEST, /* each scenario, from the newest run that has it */
    REPORT_LAST,   /* the newest run */
    REPORT_ALL,
    REPORT_LISTED /* the runs in run_ids */
};

/* Which results an output covers. */
struct report_selection {
    const char *db_path;
    enum report_scope scope;
    const int64_t *run_ids;
    size_t run_count;
    const char *name_glob; /* keeps only scenarios whose names match; NULL keeps all */
    double target_years;   /* the life to aim for where a scenario expects none; 0 for none */
};

/* Each call below creates the folders on its path, and returns false with `error` set. */

/* JUnit XML: a test case for each scenario. */
bool report_write_junit(const struct report_selection *selection, const char *path,
                        struct report_error *error);

/* A Markdown summary fit for a CI job's page. It is added to the end of `path`, which the steps of a
 * job share; "-" is standard output. */
bool report_append_markdown(const struct report_selection *selection, const char *path,
                            struct report_error *error);

/* index.html. Without gnuplot it is still written, and `warning` says why it has no plots. */
bool report_write_html(const struct report_selection *selection, const char *folder,
                       struct report_error *warning, struct report_error *error);

/* A file for each plot; `format` is "svg" or "png". */
bool report_write_plots(const struct report_selection *selection, const char *folder,
                        const char *format, struct report_error *error);

/* A CSV file for each table. */
bool report_write_csv(const struct report_selection *selection, const char *folder,
                      struct report_error *error);

struct report_comparison {
    struct report_selection before, after;
    double tolerance_percent;
    const char *markdown_path; /* as for report_append_markdown(); NULL for none */
};

/* Prints what changed to standard output, and sets `worse` if anything regressed. */
bool report_compare(const struct report_comparison *comparison, bool *worse,
                    struct report_error *error);

#endif
