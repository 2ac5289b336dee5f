/* Finds what the user meant in a list of names. Every list ends with NULL. */
#ifndef HARNESS_BASE_NAMES_H
#define HARNESS_BASE_NAMES_H

#include "harness/base/error.h"

/* The index of `word` in any letter case, or -1. */
int name_index(const char *const *names, const char *word);
/* The name that `word` is most likely a slip for, or NULL if none is close. */
const char *name_nearest(const char *const *names, const char *word);
/* Fails with "unknown WHAT 'word'", then the nearest name, or all of them if none is close. */
bool error_unknown(struct error *error, struct position at, const char *what, const char *word,
                   const char *const *names);

#endif
