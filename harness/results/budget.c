#include "harness/results/budget.h"

#include <math.h>

static const double least_seconds = 0.001;
/* Until the pace is known it is taken to be slow, which keeps time back for what follows. */
static const double prior_cuts = 1000;
static const double prior_seconds = 0.2;
static const double seconds_to_start = 0.05; /* the uncut run and saving */
static const double caution = 2;             /* stores and chips differ in pace */

double budget_share(const struct budget *budget, double seconds_left, const uint64_t *cuts,
                    size_t count)
{
    const double pace = caution * (budget->seconds + prior_seconds) / (budget->cuts + prior_cuts);
    if (budget->scenarios > 0)
        seconds_left -= (double)count * budget->overrun / budget->scenarios;
    /* Raises the share until the later scenarios that fit within it stop changing. */
    double share = 0;
    for (size_t round = 0; round < count; round++) {
        double spare = seconds_left;
        double sharers = 1;
        for (size_t i = 1; i < count; i++) {
            const double need = seconds_to_start + (double)cuts[i] * pace;
            if (need <= share)
                spare -= need;
            else
                sharers++;
        }
        if (spare / sharers <= share)
            break;
        share = spare / sharers;
    }
    return fmax(share, least_seconds);
}

void budget_note(struct budget *budget, const struct result *result, double share, double seconds)
{
    budget->scenarios++;
    budget->overrun += fmax(0, seconds - share);
    if (result->tally_count > 0)
        budget->seconds += seconds;
    for (size_t i = 0; i < result->tally_count; i++)
        budget->cuts += (double)result->tallies[i].cuts;
}
