/* Writes a query's values and rows in a document's format. */
#ifndef REPORTS_TABLE_H
#define REPORTS_TABLE_H

#include "reports/escape.h"
#include "reports/source.h"

/* A number as it is, text escaped, and NULL as the format's word for unknown. */
void table_write_value(FILE *out, enum escape style, sqlite3_stmt *row, int column);

/* All rows as HTML, Markdown, CSV or gnuplot data. The columns' names are the headings; a name that
 * starts with '>' marks a column of figures, aligned right. With no rows, only CSV writes anything. */
void table_write(FILE *out, enum escape style, struct source *source, sqlite3_stmt *rows);

#endif
