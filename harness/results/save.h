/* Writes runs and their scenarios to the database. */
#ifndef HARNESS_RESULTS_SAVE_H
#define HARNESS_RESULTS_SAVE_H

#include "harness/results/database.h"
#include "harness/results/measures.h"
#include "harness/results/result.h"

/* A row of `runs`. */
struct run {
    int64_t id; /* set by `save_run` */
    const char *command;
    const char *engine;
    uint32_t jobs;
    uint32_t shard, shards;
    uint32_t merged_shards; /* 0 unless it is a merge */
    size_t planned;
};

/* One scenario, as it ran. */
struct trial {
    const struct scenario *scenario;
    const char *store;
    uint64_t store_fingerprint;
    uint32_t model; /* enum bo_model */
    const struct measures *measures;
    const struct result *result;
    double seconds;
};

/* All of these work within the caller's transaction. */

/* Adds the run, as incomplete. */
void save_run(struct database *db, struct run *run);
void save_run_end(struct database *db, const struct run *run, bool complete, double seconds);
/* Adds the scenario with its verdict, and returns its ID. */
int64_t save_trial(struct database *db, const struct run *run, const struct trial *trial);

/* Parts of `save_trial` that a merge needs too. */
void save_causes(struct database *db, int64_t scenario_id, const struct result *result);
void save_verdict(struct database *db, int64_t scenario_id);

#endif
