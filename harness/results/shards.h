/* Finds the shards in some databases, and proves that they make whole runs.
 *
 * 1. Within one file the newest result of a scenario's shard stands, so a retry may reuse its file.
 *    Results of another split, or of none, that are older or lie beside sharded ones are passed over.
 * 2. Across files each shard of each scenario must appear exactly once, and all must agree on the
 *    scenario, its seed, the store's code, the version of Brownout and the uncut run.
 */
#ifndef HARNESS_RESULTS_SHARDS_H
#define HARNESS_RESULTS_SHARDS_H

#include "harness/base/alloc.h"

enum { SHARD_FACTS = 6 };

/* One scenario's share of one shard. */
struct shard {
    const char *path;
    int64_t scenario_id;
    const char *name;
    const char *engine;
    uint32_t jobs;
    uint32_t index, count; /* I/N */
    bool uncut_fails;
    const char *facts[SHARD_FACTS]; /* on which all must agree */
    size_t place;                   /* of the scenario, by its first appearance */
};

/* Starts as {0}. Each scenario's shards stand together, from 1 to N. */
struct shard_list {
    struct shard *items;
    size_t count;
    size_t capacity;
    size_t scenario_count;
    struct arena arena;
};

bool shards_find(struct shard_list *list, const char *const *paths, size_t path_count,
                 struct error *error);
void shards_free(struct shard_list *list);

#endif
