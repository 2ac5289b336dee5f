/* The phrases that messages and stories share. */
#ifndef HARNESS_EXPLAIN_WORDS_H
#define HARNESS_EXPLAIN_WORDS_H

#include "harness/base/text.h"
#include "harness/engine/failure.h"

/* "1 byte", "4,096 bytes". */
void add_counted(struct text *out, uint64_t count, const char *one, const char *many);
/* "BO_FULL", or the number where it is the store's own. */
void add_status(struct text *out, int status);
/* "set(key 7, 12 bytes)". */
void add_call(struct text *out, const struct call *call);
/* " (change 41, line 9)" for a call of the workload; nothing for the harness's own. */
void add_origin(struct text *out, const struct call *call);
/* Of the first name in "scan < load < boot". */
size_t innermost_length(const char *functions);
/* "a program", "an erase". */
const char *access_noun(enum flash_access access);
/* "program of 16 bytes at 0x1040 (page 1)", "erase of page 1 (0x1000)". */
void add_operation(struct text *out, const struct flash_operation *operation);
/* "at byte 5 of the program of ..., tear prefix". */
void add_tear(struct text *out, const struct fault *fault);

#endif
