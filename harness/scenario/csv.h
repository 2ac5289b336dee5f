/* Rows and cells of delimited text, as spreadsheets write it (RFC 4180, with any delimiter). */
#ifndef HARNESS_SCENARIO_CSV_H
#define HARNESS_SCENARIO_CSV_H

#include "harness/base/text.h"

enum { CSV_MAX_CELLS = 64 }; /* cells past this many are dropped */

/* Set `path`, `next`, `line` and `delimiter`; the rest starts as zero. */
struct csv {
    const char *path;
    const char *next; /* the rest of the text */
    uint32_t line;    /* that `next` is on */
    char delimiter;

    /* The row that was read last. */
    uint32_t row_line;
    size_t count;  /* of cells, less empty ones at the end */
    bool unclosed; /* a quote in it is never closed */
    struct csv_cell {
        size_t offset;
        struct position position;
    } cells[CSV_MAX_CELLS];
    struct text contents;
};

/* False at the end of the text. */
bool csv_next_row(struct csv *csv);
/* Without its quotes and the spaces around it; "" for a cell that the row lacks. */
const char *csv_text(const struct csv *csv, size_t cell);
struct position csv_position(const struct csv *csv, size_t cell);
void csv_free(struct csv *csv);

#endif
