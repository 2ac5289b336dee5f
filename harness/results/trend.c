#include "harness/results/trend.h"

#include <math.h>

void trend_add(struct trend *trend, const struct milestone *milestone)
{
    if (trend->count == TREND_MILESTONES) {
        trend->count /= 2;
        trend->halvings++;
        for (uint32_t i = 1; i < trend->count; i++)
            trend->milestones[i] = trend->milestones[2 * i];
    }
    if (trend->count == 0 || milestone->erases - trend->milestones[0].erases == trend->count
                                                                                    << trend->halvings)
        trend->milestones[trend->count++] = *milestone;
}

/* Of changes against erases, over milestones `first` to `last`. */
static double slope(const struct milestone *first, const struct milestone *last)
{
    const double middle = ((double)first->erases + last->erases) / 2;
    double covariance = 0;
    double variance = 0;
    for (const struct milestone *milestone = first; milestone <= last; milestone++) {
        const double offset = milestone->erases - middle;
        covariance += offset * (double)(milestone->usage.changes - first->usage.changes);
        variance += offset * offset;
    }
    return covariance / variance;
}

bool trend_steady_state(const struct trend *trend, struct steady_state *steady)
{
    if (trend->count < 4)
        return false;
    const struct milestone *first = &trend->milestones[trend->count / 4];
    const struct milestone *last = &trend->milestones[trend->count - 1];
    const struct milestone *middle = first + (last - first) / 2;
    if (last->usage.changes == first->usage.changes)
        return false;
    const double whole = slope(first, last);
    *steady = (struct steady_state){*first, *last, whole,
                                    fabs(slope(first, middle) - slope(middle, last)) / whole};
    return true;
}
