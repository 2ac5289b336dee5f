/* Adds shards up into one run, which is what a single run without shards would have stored. */
#ifndef HARNESS_RESULTS_MERGE_H
#define HARNESS_RESULTS_MERGE_H

#include "harness/results/save.h"
#include "harness/results/shards.h"

/* Writes the run whole or not at all. Fills in `run`, apart from its command. */
bool merge_shards(struct database *db, struct run *run, const struct shard_list *shards);

#endif
