/* One table writer, and the punctuation of each format as data. */
#include "reports/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct row_syntax {
    const char *open, *text, *figure, *cell_end, *between, *close;
};

struct table_syntax {
    struct row_syntax head, body;
    const char *close;
};

static const struct table_syntax syntaxes[ESCAPE_SHELL + 1] = {
    [ESCAPE_XML] = {{"<div class=\"scroll\"><table>\n<thead><tr>", "<th>", "<th class=\"n\">", "</th>",
                     "", "</tr></thead>\n"},
                    {"<tr>", "<td>", "<td class=\"n\">", "</td>", "", "</tr>\n"},
                    "</table></div>\n"},
    [ESCAPE_MARKDOWN] = {{"|", " ", " ", " |", "", "\n"}, {"|", " ", " ", " |", "", "\n"}, ""},
    [ESCAPE_CSV] = {{"", "", "", "", ",", "\r\n"}, {"", "", "", "", ",", "\r\n"}, ""},
    [ESCAPE_GNUPLOT] = {{"# ", "", "", "", " ", "\n"}, {"", "", "", "", " ", "\n"}, ""},
};

void table_write_value(FILE *out, enum escape style, sqlite3_stmt *row, int column)
{
    const int type = sqlite3_column_type(row, column);
    if (type == SQLITE_INTEGER) {
        fprintf(out, "%" PRId64, (int64_t)sqlite3_column_int64(row, column));
    } else if (type == SQLITE_FLOAT && isfinite(sqlite3_column_double(row, column))) {
        fprintf(out, "%.10g", sqlite3_column_double(row, column));
    } else if (type == SQLITE_FLOAT || type == SQLITE_NULL) {
        fputs(style == ESCAPE_CSV ? "" : style == ESCAPE_GNUPLOT ? "NaN" : "unknown", out);
    } else {
        const char *text = (const char *)sqlite3_column_text(row, column);
        escape_write(out, style, text != NULL ? text : "", (size_t)sqlite3_column_bytes(row, column));
    }
}

static bool holds_figures(sqlite3_stmt *rows, int column)
{
    return sqlite3_column_name(rows, column)[0] == '>';
}

static void write_row(FILE *out, enum escape style, sqlite3_stmt *rows, bool heading)
{
    const struct row_syntax *syntax = heading ? &syntaxes[style].head : &syntaxes[style].body;
    fputs(syntax->open, out);
    for (int i = 0; i < sqlite3_column_count(rows); i++) {
        const char *name = sqlite3_column_name(rows, i) + holds_figures(rows, i);
        fputs(i > 0 ? syntax->between : "", out);
        fputs(holds_figures(rows, i) ? syntax->figure : syntax->text, out);
        if (heading)
            escape_write(out, style, name, strlen(name));
        else if (style == ESCAPE_XML && sqlite3_column_type(rows, i) == SQLITE_NULL)
            fputs("<i>unknown</i>", out);
        else
            table_write_value(out, style, rows, i);
        fputs(syntax->cell_end, out);
    }
    fputs(syntax->close, out);
}

static void write_markdown_rule(FILE *out, sqlite3_stmt *rows)
{
    for (int i = 0; i < sqlite3_column_count(rows); i++)
        fputs(holds_figures(rows, i) ? "|--:" : "|---", out);
    fputs("|\n", out);
}

void table_write(FILE *out, enum escape style, struct source *source, sqlite3_stmt *rows)
{
    bool more = source_step(source, rows);
    if (!source_ok(source) || (!more && style != ESCAPE_CSV))
        return;
    write_row(out, style, rows, true);
    if (style == ESCAPE_MARKDOWN)
        write_markdown_rule(out, rows);
    for (; more; more = source_step(source, rows))
        write_row(out, style, rows, false);
    fputs(syntaxes[style].close, out);
}
