#include "harness/engine/sampling.h"

#include <math.h>

enum {
    FIRST_ROUND_CUTS = 32,
    FAVOUR_OTHER_FAULT = 4 /* against a cut in the middle of a plain program */
};

uint64_t sampling_seed(const struct plan *plan, const struct cut *cut)
{
    return cut_seed(cut, &(struct cut_point){0}, ~plan->subject->scenario->workload.seed);
}

struct stretch sampling_stretch(const struct plan *plan, const struct unit *unit)
{
    const struct cut cut = {.kind = CUT_POWER, .depth = 1, .points = {{.operation = unit->operation}}};

    return (struct stretch){.op = plan_operation(plan, unit->operation),
                            .first = unit->first,
                            .end = unit->end,
                            .tears = plan->subject->scenario->cuts.tears,
                            .compacts = unit->operation != CUT_AT_END &&
                                        plan->trace->operations[unit->operation].compacts,
                            .seed = sampling_seed(plan, &cut)};
}

bool sampling_holds(const struct plan *plan, const struct cut *cut, struct band band)
{
    uint64_t draw = cut_seed(cut, cut->points, ~plan->subject->scenario->workload.seed);
    uint64_t key = (draw >> 32) / FAVOUR_OTHER_FAULT;

    return key >= band.low && key < band.high;
}

uint64_t sampling_count_band(const struct plan *plan, const struct unit *unit, struct band band)
{
    struct cut_point points[TEAR_COUNT + 1];
    uint64_t count = 0;

    if (unit->phase == PHASE_SOAK || (band.low == 0 && band.high == KEY_LIMIT))
        return band.low == 0 ? plan_unit_cuts(plan, unit) : 0;
    if (unit->phase == PHASE_SWEEP) {
        struct stretch stretch = sampling_stretch(plan, unit);
        return lots_count(&stretch, band);
    }
    if (unit->phase == PHASE_ERRORS)
        for (size_t i = 0, ways = plan_errors(plan, unit->operation, points); i < ways; i++)
            count += sampling_holds(
                plan, &(struct cut){.kind = CUT_ERROR, .depth = 1, .points = {points[i]}}, band);
    for (uint32_t trial = unit->first; unit->phase == PHASE_ROT && trial < unit->end; trial++) {
        struct cut cut = plan_rot(plan, trial);
        count += sampling_holds(plan, &cut, band);
    }
    return count;
}

/* Of depth 1. A soak is never sampled. */
static uint64_t count_below(const struct plan *plan, uint64_t key_limit)
{
    uint64_t count = 0;

    for (size_t i = 0; i < plan->unit_count; i++)
        if (plan->units[i].phase != PHASE_SOAK)
            count += sampling_count_band(plan, &plan->units[i], (struct band){0, key_limit});
    return count;
}

static uint64_t sampled_cuts(const struct plan *plan)
{
    return plan->cuts[PHASE_SWEEP] + plan->cuts[PHASE_ERRORS] + plan->cuts[PHASE_ROT];
}

/* A key limit that takes in `wanted` cuts of depth 1, or fewer where keys are equal. Counts grow about
 * in step with the limit, so most guesses interpolate; every third halves, in case they do not. */
static uint64_t limit_for(const struct plan *plan, uint64_t wanted)
{
    uint64_t low = 0, high = KEY_LIMIT, at_low = 0, at_high = sampled_cuts(plan);

    if (wanted >= at_high)
        return KEY_LIMIT;
    for (int turn = 1; at_low < wanted && high - low > 1; turn++) {
        double part = turn % 3 == 0 ? 0.5 : (double)(wanted - at_low) / (double)(at_high - at_low);
        uint64_t guess = low + 1 + (uint64_t)((double)(high - low - 2) * part);
        uint64_t count = count_below(plan, guess);
        *(count <= wanted ? &low : &high) = guess;
        *(count <= wanted ? &at_low : &at_high) = count;
    }
    return low;
}

uint64_t sampling_nested(const struct plan *plan, double share)
{
    double at_depth = share, each = 0;

    for (uint32_t depth = 2; depth <= plan->subject->scenario->cuts.depth; depth++)
        each += at_depth *= plan->branching * share;
    /* The whole is a multiple of the cuts of depth 1, so that the shards' figures add up to it. */
    return (uint64_t)fmin((double)plan->cuts[PHASE_SWEEP] * (share == 1 ? round(each) : each), 0x1p62);
}

static double total_at(const struct plan *plan, double share)
{
    return (double)sampled_cuts(plan) * share + (double)sampling_nested(plan, share);
}

void sampling_choose(struct plan *plan)
{
    const struct scenario_cuts *cuts = &plan->subject->scenario->cuts;
    double all = total_at(plan, 1), low = 0, high = 1;
    double wanted = cuts->sample_cuts > 0 ? (double)cuts->sample_cuts : ceil(all * cuts->sample_share);

    if (wanted == 0 || wanted >= all)
        return;
    for (int i = 0; i < 64; i++)
        *(total_at(plan, (low + high) / 2) < wanted ? &low : &high) = (low + high) / 2;
    plan->key_limit = limit_for(plan, (uint64_t)fmax(round((double)sampled_cuts(plan) * high), 1));
}

uint64_t sampling_total(const struct plan *plan)
{
    uint64_t taken = count_below(plan, plan->key_limit);

    return plan->cuts[PHASE_SOAK] + taken +
           (taken > 0 ? sampling_nested(plan, (double)taken / (double)sampled_cuts(plan)) : 0);
}

/* Each round about doubles the cuts covered so far. */
void sampling_rounds(struct plan *plan)
{
    for (uint64_t cuts = sampling_total(plan); cuts > FIRST_ROUND_CUTS; cuts /= 2)
        plan->rounds++;
}

static uint64_t round_limit(const struct plan *plan, uint32_t rounds_done)
{
    uint32_t depth = plan->subject->scenario->cuts.depth;
    double halvings = (double)(plan->rounds - rounds_done) / (depth > 1 ? depth : 1);

    return rounds_done == 0 ? 0 : (uint64_t)fmax((double)plan->key_limit * exp2(-halvings), 1);
}

struct band sampling_band(const struct plan *plan, uint32_t round)
{
    return (struct band){round_limit(plan, round), round_limit(plan, round + 1)};
}
