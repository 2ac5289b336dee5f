/* Figures as people read them. */
#ifndef HARNESS_RESULTS_WORDS_H
#define HARNESS_RESULTS_WORDS_H

#include "harness/base/text.h"

/* As in "1 cut" and "1,200 cuts". */
void text_add_counted(struct text *text, uint64_t count, const char *noun);
/* To three significant digits, or whole with commas from 100 up. */
void text_add_figure(struct text *text, double value);
/* In the unit that suits it, from "41 µs" to "14.5 years". */
void text_add_duration(struct text *text, double seconds);
/* With control characters, which could steer a terminal, as '?'. */
void text_add_plain(struct text *text, const char *string);
/* The same, broken at spaces to fit `columns` unless that is 0. Further lines are indented. */
void text_add_wrapped(struct text *text, const char *string, size_t indent, size_t columns);

/* The width of the terminal on a file descriptor; 0 if there is none, or it cannot take escapes. */
size_t terminal_columns(int file);

#endif
