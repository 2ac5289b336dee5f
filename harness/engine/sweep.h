/* Makes the cuts of a plan's units, walking the workload once from each to the next.
 *
 * 1. The walk keeps a mark at the start of the present call. A unit runs that call up to its operation;
 *    each cut then tears, checks, and undoes what was touched.
 * 2. A cut is skipped only where a witness proves that it ends like one already run in this unit.
 * 3. All that a unit has found so far is on its desk. If the process dies in a cut, another can take
 *    over the desk and go on from there.
 */
#ifndef HARNESS_ENGINE_SWEEP_H
#define HARNESS_ENGINE_SWEEP_H

#include "harness/engine/checks.h"
#include "harness/engine/sampling.h"

enum resume {
    RESUME_NONE,
    RESUME_AFTER, /* `death` is that cut's verdict */
    RESUME_AGAIN  /* make the cut of `death` once more */
};

/* Plain data. Starts zeroed. */
struct desk {
    struct report report;
    volatile bool in_cut;
    enum resume resume;
    struct failure death;

    /* Of the present unit: by depth (1, or more), tear (or none) and outcome. The keys are not set. */
    struct tally tallies[2][TEAR_COUNT + 1][OUTCOME_COUNT];
    uint32_t nested_failures;

    /* Of all units: */
    volatile uint64_t covered, executed;
};

enum { SWEEP_MEMOS = 6 };

/* A cut that was run, and what it stands for. */
struct memo {
    struct sim_witness *witness;
    struct ending ending;
    struct failure failure;
    bool counted;          /* it was in the present band, and not only on the way to deeper cuts */
    bool spoilt;           /* a deeper cut failed, so it stands for nothing */
    struct tally below[2]; /* its deeper cuts, by outcome */
};

struct level {
    struct pause pause;
    struct memo memos[SWEEP_MEMOS];
    struct memo *recent[SWEEP_MEMOS]; /* the most lately useful first */
    struct memo *open;                /* of the cut being made */
    size_t used;
};

struct sweep {
    const struct plan *plan;
    struct desk *desk;
    uint32_t depth;
    uint32_t tears[CUT_MAX_DEPTH]; /* at each depth */
    bool skips, traps_mapped;
    bool counts_only; /* cuts of depth 2 are added to `children`, and not made */
    uint64_t children;

    void *context;
    bool (*halted)(void *context);
    void (*failed)(void *context, const struct failure *failure);

    struct device *device;
    struct device *reference; /* where each cut is made from the start; or NULL */
    bool walking;             /* the device has its mark */
    bool diverged;            /* the store did not do what it did in the uncut run */
    const struct unit *unit;
    struct band band;
    struct cut cut;
    struct level levels[CUT_MAX_DEPTH];
};

/* Takes its depth and tears from the scenario. The caller sets the two calls. */
struct sweep *sweep_new(const struct plan *plan, struct subject *subject, struct desk *desk,
                        bool replay, bool skips);
void sweep_free(struct sweep *sweep);

/* Quickest if units come in the plan's order. */
void sweep_unit(struct sweep *sweep, const struct unit *unit, struct band band);

#endif
