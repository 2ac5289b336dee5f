#include "harness/scenario/csv.h"

#include "harness/scenario/quantity.h"

#include <string.h>

struct scan {
    const char *at;
    uint32_t line;
    uint32_t column;
};

static char take(struct scan *scan)
{
    char c = *scan->at++;
    scan->line += c == '\n';
    scan->column = c == '\n' ? 1 : scan->column + ((c & 0xC0) != 0x80);
    return c;
}

/* Cuts the spaces off both ends of the last cell, and returns where it now starts. */
static size_t trim(struct text *contents, size_t start)
{
    text_add_char(contents, '\0');
    const char *data = contents->data;
    while (space_length(data + start)) {
        start += space_length(data + start);
    }
    size_t end = start;
    for (size_t at = start; data[at];) {
        size_t space = space_length(data + at);
        at += space ? space : 1;
        end = space ? end : at;
    }
    contents->data[end] = '\0';
    return start;
}

static size_t read_cell(struct csv *csv, struct scan *scan)
{
    size_t start = csv->contents.length;
    while (*scan->at == ' ') {
        take(scan);
    }
    bool quoted = *scan->at == '"';
    if (quoted) {
        take(scan);
    }
    while (*scan->at && (quoted || (*scan->at != csv->delimiter && *scan->at != '\n'))) {
        char c = take(scan);
        if (quoted && c == '"' && *scan->at != '"') {
            quoted = false;
            continue;
        }
        if (quoted && c == '"') {
            take(scan);
        }
        text_add_char(&csv->contents, c);
    }
    csv->unclosed = quoted;
    return trim(&csv->contents, start);
}

bool csv_next_row(struct csv *csv)
{
    if (!*csv->next) {
        return false;
    }
    struct scan scan = {csv->next, csv->line, 1};
    text_clear(&csv->contents);
    csv->row_line = csv->line;
    csv->count = 0;
    for (size_t i = 0;; i++) {
        struct position position = {csv->path, scan.line, scan.column};
        size_t offset = read_cell(csv, &scan);
        if (i < CSV_MAX_CELLS) {
            csv->cells[i] = (struct csv_cell){offset, position};
            csv->count = csv->contents.data[offset] ? i + 1 : csv->count;
        }
        if (!*scan.at || take(&scan) == '\n') {
            break;
        }
    }
    csv->next = scan.at;
    csv->line = scan.line;
    return true;
}

const char *csv_text(const struct csv *csv, size_t cell)
{
    return cell < csv->count ? csv->contents.data + csv->cells[cell].offset : "";
}

struct position csv_position(const struct csv *csv, size_t cell)
{
    return cell < csv->count ? csv->cells[cell].position
                             : (struct position){csv->path, csv->row_line, 1};
}

void csv_free(struct csv *csv)
{
    text_free(&csv->contents);
}
