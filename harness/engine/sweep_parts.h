/* What the files of a sweep ask of each other. */
#ifndef HARNESS_ENGINE_SWEEP_PARTS_H
#define HARNESS_ENGINE_SWEEP_PARTS_H

#include "harness/engine/sweep.h"

/* ---- sweep.c ---- */

bool sweep_must_stop(const struct sweep *sweep);
/* Leaves the device at its mark, after `steps` steps. */
bool sweep_walk_to(struct sweep *sweep, uint64_t steps);
/* From here until `in_cut` is cleared, a death of this process is the verdict on `sweep->cut`. */
void sweep_begin_cut(struct sweep *sweep);
/* Makes `sweep->cut` on the reference device. */
struct ending sweep_replay_cut(struct sweep *sweep);

/* ---- sweep_power.c and sweep_others.c: each makes the cuts of `sweep->unit` ---- */

void sweep_power(struct sweep *sweep);
void sweep_errors(struct sweep *sweep);
void sweep_rot(struct sweep *sweep);
void sweep_soak(struct sweep *sweep);

/* ---- desk.c ---- */

/* Counts `sweep->cut`. `failure` matters only for a violation. */
void desk_count_cut(struct sweep *sweep, const struct ending *ending, struct failure *failure,
                    bool run);
/* Whether the worker before this one has settled `sweep->cut` and all below it. */
bool desk_has_settled(struct sweep *sweep);

/* ---- memo.c ---- */

/* A memo that stands for `sweep->cut`, or NULL. */
struct memo *memo_find(struct sweep *sweep, struct level *level, bool counted);
/* Takes the place of the one that has been of no use for longest. */
struct memo *memo_new(struct level *level, bool counted);
/* Counts `sweep->cut`, and all below it, as the memo's cut ended. */
void memo_count_like(struct sweep *sweep, struct memo *memo);

#endif
