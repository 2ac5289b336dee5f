/* Shares a time limit among scenarios that run one after another.
 *
 * Each gets an equal share, except that one which needs less leaves the rest to the others. So small
 * scenarios stay exhaustive, and none is starved by a large one before it.
 */
#ifndef HARNESS_RESULTS_BUDGET_H
#define HARNESS_RESULTS_BUDGET_H

#include "harness/results/result.h"

/* Starts as {0}. */
struct budget {
    double cuts;
    double seconds;
    double scenarios;
    double overrun; /* seconds that they took beyond their shares, to start up and to be saved */
};

/* The seconds, always above zero, for the first of the `count` scenarios that remain. `cuts` has the
 * number that each would take in full. */
double budget_share(const struct budget *budget, double seconds_left, const uint64_t *cuts,
                    size_t count);
/* Learns from a scenario that was given `share` and took `seconds`. */
void budget_note(struct budget *budget, const struct result *result, double share, double seconds);

#endif
