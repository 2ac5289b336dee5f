/* Finds the scenarios in a folder tree. */
#ifndef HARNESS_SCENARIO_FOLDER_H
#define HARNESS_SCENARIO_FOLDER_H

#include "harness/base/alloc.h"

/* Starts as {0}. The caller frees `items`; the strings are in the arena. */
struct paths {
    const char **items;
    size_t count;
    size_t capacity;
};

/* Adds `path` if it is not a folder, and otherwise the scenarios under it, sorted by name. Fails if a
 * folder has none. */
bool find_scenarios(struct paths *paths, struct arena *arena, const char *path, struct error *error);

#endif
