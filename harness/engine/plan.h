/* Divides a scenario's cuts into units of work, and deals them to shards.
 *
 * Units depend on the scenario alone, and no unit learns from another. So even `cuts_run` is the same
 * for any number of jobs or shards.
 */
#ifndef HARNESS_ENGINE_PLAN_H
#define HARNESS_ENGINE_PLAN_H

#include "harness/engine/lots.h"
#include "harness/engine/uncut.h"

struct unit {
    enum phase phase;    /* PHASE_SWEEP takes its deeper cuts along */
    uint32_t operation;  /* of the trace, or CUT_AT_END */
    uint32_t first, end; /* bytes of that operation; for bit rot and soak, trials */
    uint32_t number;     /* among the units of all shards */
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
/* Keeps the units of one shard, counted from 1. */
void plan_shard(struct plan *plan, uint32_t shard, uint32_t shards);

/* Its cuts of depth 1, before sampling. */
uint64_t plan_unit_cuts(const struct plan *plan, const struct unit *unit);
struct sim_op plan_operation(const struct plan *plan, uint32_t operation);
/* The cuts of the tears in `tears` that fall in bytes `first` to `end` of `op`. */
uint64_t plan_count(uint32_t tears, const struct sim_op *op, uint32_t first, uint32_t end);

/* The ways in which an operation is made to fail. Returns how many. */
size_t plan_errors(const struct plan *plan, uint32_t operation,
                   struct cut_point points[TEAR_COUNT + 1]);
/* A trial of bit rot, but for its address and bit. `points[0].byte` holds the trial's number. */
struct cut plan_rot(const struct plan *plan, uint32_t trial);

#endif
