/* Numbers and times as spreadsheets and loggers write them. Causes are worded as in quantity.h. */
#ifndef HARNESS_SCENARIO_CELL_H
#define HARNESS_SCENARIO_CELL_H

#include "harness/scenario/quantity.h"

/* '.' or ',' if `text` can only have that as its decimal mark, as 1,5 and 1,234.5 can; otherwise 0. */
char cell_decimal_mark(const char *text);

/* 64, 0x40, 064, 64.0, 64,0 or 1,024. */
const char *cell_whole(const char *text, enum unit unit, uint64_t *value);

struct time_format {
    char decimal_mark;   /* 0 if the file does not show it */
    double unit_seconds; /* of a bare number; 0 if the header does not say */
};

/* A number, with or without a unit; a time of day; or a date, with or without a time. */
const char *cell_time(const char *text, struct time_format format, double *seconds);
/* Whether a cell read as `seconds` could as well be a spreadsheet's date that lost its format. */
bool cell_may_count_days(const char *text, struct time_format format, double seconds);

#endif
