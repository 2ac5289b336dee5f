/* An open database, with the selected results laid out in temporary tables (templates/sql/).
 *
 * 1. It reads one snapshot, so a run that finishes meanwhile cannot make two tables disagree.
 * 2. The first error sticks: later calls do nothing, and queries give no rows.
 */
#ifndef REPORTS_SOURCE_H
#define REPORTS_SOURCE_H

#include "reports/reports.h"

struct prepared;

struct source {
    sqlite3 *db;
    const char *path;
    struct report_error *error;
    struct prepared *prepared;
};

/* Close it whatever this returns. A selection that holds nothing is an error. */
bool source_open(struct source *source, const struct report_selection *selection,
                 struct report_error *error);
void source_close(struct source *source);
bool source_ok(const struct source *source);

/* The text of a file under templates/. */
const char *source_asset(struct source *source, const char *name);

/* Runs statements. The format is SQLite's own, with %Q for text. */
bool source_execute(struct source *source, const char *format, ...);

/* The statement `prefix` + `sql`, rewound. It is kept under the address `sql`, which must be static. */
sqlite3_stmt *source_prepare(struct source *source, const char *prefix, const char *sql, size_t size);
sqlite3_stmt *source_query(struct source *source, const char *sql);

/* True if there is another row. */
bool source_step(struct source *source, sqlite3_stmt *query);

/* True if the query gives any row. */
bool source_has(struct source *source, const char *sql);

#endif
