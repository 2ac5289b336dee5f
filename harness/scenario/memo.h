/* A table from strings to pointers, for work that must be done only once. Starts as {0}. */
#ifndef HARNESS_SCENARIO_MEMO_H
#define HARNESS_SCENARIO_MEMO_H

#include "harness/base/alloc.h"

struct memo {
    void *root;
};

/* Where the pointer for `key` is kept; it holds NULL at first. The key is copied. */
NEVER_NULL const void **memo_slot(struct memo *memo, const char *key);
void memo_free(struct memo *memo);

#endif
