/* Fills a template from queries. A template is written in its output's own syntax, plus:
 *
 *   {{name}}         a column of the nearest enclosing row, always escaped; NULL reads "unknown"
 *   {{name|style}}   the same, escaped as `lines`, `plain` or `tic` (see escape.h)
 *   %for QUERY;      the lines up to %end, for each row; those after an %else if there is none
 *   %if EXPRESSION;  the same, once, if the SQL expression is true
 *   %table QUERY;    the rows as a table (see table.h)
 *   %use FILE        another template
 *   %plot FILE       calls `plot`
 *   %# comment
 *
 * A directive opens its line, and SQL runs on to a line that ends in a semicolon. In SQL, :name is a
 * column of an enclosing row; the outermost row is the `context` table's.
 */
#ifndef REPORTS_TEMPLATE_H
#define REPORTS_TEMPLATE_H

#include "reports/escape.h"
#include "reports/output.h"
#include "reports/source.h"

struct scope {
    sqlite3_stmt *row;
    const struct scope *outer;
};

struct document {
    struct source *source;
    FILE *out;
    enum escape style;
    void (*plot)(const struct document *document, const char *file, const struct scope *scope);
    void *plots; /* for `plot` */
};

/* `scope` is NULL for a whole document. False once the source has an error. */
bool template_render(const struct document *document, const char *file, const struct scope *scope);

/* Renders a whole document, without plots, and saves it as output_save() does. */
bool template_save(struct source *source, const char *file, enum escape style, const char *folder,
                   const char *name, enum output_mode mode);

/* The text of a column in scope, valid until its row moves on; "" if there is none. */
const char *template_text(const struct scope *scope, const char *name);

#endif
