/* How fast the most worn page wears, in fixed memory.
 *
 * 1. A milestone is the moment at which some page is the first to reach a count of erases. Life ends
 *    at a milestone, so projecting it is extending their line. This holds whether pages take turns,
 *    one is hot, or the lead changes hands.
 * 2. Rates are measured from milestone to milestone, so a cycle that is half done rounds nothing.
 * 3. The first milestone, and the first quarter of them, are left out: blank pages flatter a store.
 */
#ifndef HARNESS_RESULTS_TREND_H
#define HARNESS_RESULTS_TREND_H

#include "harness/results/cost.h"

/* Running totals of an uncut run. */
struct usage {
    uint64_t changes;
    uint64_t user_bytes;
    uint64_t boots;
    uint64_t boot_programmed_bytes;
    uint64_t operations; /* programs and erases */
    uint64_t erased_bytes;
    struct flash_cost cost;
};

struct milestone {
    uint32_t erases;
    struct usage usage;
};

enum { TREND_MILESTONES = 512 };

/* Starts zeroed. When it is full, every other milestone is dropped. */
struct trend {
    uint32_t count;
    uint32_t halvings;
    struct milestone milestones[TREND_MILESTONES];
};

struct steady_state {
    struct milestone from, to;
    double changes_per_erase; /* the slope of the least-squares line */
    double drift;             /* between the slopes of its two halves, as a share of that */
};

/* Call it for each count of erases in turn. */
void trend_add(struct trend *trend, const struct milestone *milestone);
/* False if the steady state spans less than two erases, or no changes. */
bool trend_steady_state(const struct trend *trend, struct steady_state *steady);

#endif
