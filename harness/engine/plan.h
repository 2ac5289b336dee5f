/* Divides a scenario's cuts into units of work, deals them to shards, and samples them.
 *
 * 1. Units depend on the scenario alone, and no unit learns from another. So even `cuts_run` is the
 *    same for any number of jobs or shards.
 * 2. Each cut has a key, drawn from the seed and its place, that is smaller the more the cut is
 * favoured. A sample is the cuts below some key. A deeper cut is in it if all the cuts on its way are.
 * 3. Under a time limit the sample grows round by round, each round over the whole workload.
 */
#ifndef HARNESS_ENGINE_PLAN_H
#define HARNESS_ENGINE_PLAN_H

#include "harness/engine/uncut.h"

#define KEY_LIMIT (UINT64_C(1) << 32)

struct unit {
    enum phase phase;    /* PHASE_SWEEP takes its deeper cuts along */
    uint32_t operation;  /* of the trace, or CUT_AT_END */
    uint32_t first, end; /* bytes of that operation; for bit rot and soak, trials */
    uint32_t number;     /* among the units of all shards */
};

/* The cuts whose keys are from `low` up to `high`. */
struct band {
    uint64_t low, high;
};

struct plan {
    const struct subject *subject;
    const struct trace *trace;
    struct unit *units;
    size_t unit_count, unit_capacity;
    uint64_t cuts[PHASE_COUNT]; /* of those units; none for PHASE_NESTED */
    double branching;           /* deeper cuts under each cut, as estimated */
    uint64_t key_limit;         /* of the sample */
    uint32_t rounds;
};

/* The whole scenario, unsampled, in one round. */
void plan_make(struct plan *plan, const struct subject *subject, const struct trace *trace);
void plan_free(struct plan *plan);
/* Applies `cuts.sample`. Comes before sharding, and after `branching` is set. */
void plan_sample(struct plan *plan);
/* Keeps the units of one shard, counted from 1. */
void plan_shard(struct plan *plan, uint32_t shard, uint32_t shards);
void plan_rounds(struct plan *plan);

struct band plan_band(const struct plan *plan, uint32_t round);
/* How many deeper cuts there are thought to be, if a `share` of the cuts at each depth is taken. */
uint64_t plan_nested(const struct plan *plan, double share);
/* How many cuts the sample is thought to hold. */
uint64_t plan_total(const struct plan *plan);

struct sim_op plan_operation(const struct plan *plan, uint32_t operation);
/* How many bytes of `op` the tear can strike. The cut at the end counts as one. */
uint32_t plan_tear_bytes(uint8_t tear, const struct sim_op *op);
/* The cuts of the tears in `tears` that fall in bytes `first` to `end` of `op`. */
uint64_t plan_count(uint32_t tears, const struct sim_op *op, uint32_t first, uint32_t end);
/* The key of the last point of a power cut, an error or a trial of bit rot. */
uint64_t plan_key(const struct plan *plan, const struct cut *cut, const struct sim_op *op,
                  bool compacts);
/* How many cuts of depth 1 the unit has in the band. */
uint64_t plan_count_band(const struct plan *plan, const struct unit *unit, struct band band);

/* The ways in which an operation is made to fail. Returns how many. */
size_t plan_errors(const struct plan *plan, uint32_t operation,
                   struct cut_point points[TEAR_COUNT + 1]);
/* A trial of bit rot, but for its address and bit. `points[0].byte` holds the trial's number. */
struct cut plan_rot(const struct plan *plan, uint32_t trial);

#endif
