#include "harness/engine/sampling.h"

#include <math.h>
#include <stdlib.h>

enum {
    EDGE = 4, /* bytes at either end of an operation */
    FIRST_ROUND_CUTS = 32
};

/* How much likelier a cut is to be sampled than one in the middle of a plain program. */
enum { FAVOUR_COMPACTION = 2, FAVOUR_EDGE = 4, FAVOUR_ERASE_EDGE = 32, FAVOUR_OTHER_FAULT = 4 };

uint64_t sampling_key(const struct plan *plan, const struct cut *cut, const struct sim_op *op,
                      bool compacts)
{
    const struct cut_point *point = &cut->points[cut->depth > 0 ? cut->depth - 1 : 0];
    uint64_t draw = cut_seed(cut, point, ~plan->subject->scenario->workload.seed) >> 32;

    if (cut->kind != CUT_POWER)
        return draw / FAVOUR_OTHER_FAULT;
    if (point->byte < EDGE || point->byte + EDGE >= op->len)
        draw /= op->kind == SIM_ERASE || op->len == 0 ? FAVOUR_ERASE_EDGE : FAVOUR_EDGE;
    return compacts ? draw / FAVOUR_COMPACTION : draw;
}

typedef void key_visitor(void *context, uint64_t key);

static void visit_sweep_keys(const struct plan *plan, const struct unit *unit, key_visitor *visit,
                             void *context)
{
    struct cut cut = {.kind = CUT_POWER, .depth = 1, .points = {{.operation = unit->operation}}};
    struct cut_point *point = cut.points;
    struct sim_op op = plan_operation(plan, unit->operation);
    bool compacts = op.len > 0 && plan->trace->operations[unit->operation].compacts;

    for (point->tear = 0; point->tear < TEAR_COUNT; point->tear++) {
        bool wanted = plan->subject->scenario->cuts.tears >> point->tear & 1;
        uint32_t bytes = wanted ? plan_tear_bytes(point->tear, &op) : 0;
        for (point->byte = unit->first; point->byte < unit->end && point->byte < bytes; point->byte++)
            visit(context, sampling_key(plan, &cut, &op, compacts));
    }
}

static void visit_keys(const struct plan *plan, const struct unit *unit, key_visitor *visit,
                       void *context)
{
    struct cut_point points[TEAR_COUNT + 1];

    if (unit->phase == PHASE_SWEEP)
        visit_sweep_keys(plan, unit, visit, context);
    if (unit->phase == PHASE_ERRORS)
        for (size_t i = 0, count = plan_errors(plan, unit->operation, points); i < count; i++)
            visit(context,
                  sampling_key(plan,
                               &(struct cut){.kind = CUT_ERROR, .depth = 1, .points = {points[i]}},
                               NULL, false));
    for (uint32_t trial = unit->first; unit->phase == PHASE_ROT && trial < unit->end; trial++) {
        struct cut cut = plan_rot(plan, trial);
        visit(context, sampling_key(plan, &cut, NULL, false));
    }
}

/* Counts the keys of a band, in equal bins. */
struct census {
    struct band band;
    uint32_t shift;
    uint64_t *bins;
};

static void count_key(void *context, uint64_t key)
{
    const struct census *census = context;

    if (key >= census->band.low && key < census->band.high)
        census->bins[(key - census->band.low) >> census->shift]++;
}

uint64_t sampling_count_band(const struct plan *plan, const struct unit *unit, struct band band)
{
    uint64_t count = 0;

    if (unit->phase == PHASE_SOAK)
        return band.low == 0 ? plan_unit_cuts(plan, unit) : 0;
    if (band.low == 0 && band.high == KEY_LIMIT)
        return plan_unit_cuts(plan, unit);
    visit_keys(plan, unit, count_key, &(struct census){band, 32, &count});
    return count;
}

/* The largest key limit that takes in at most `wanted` cuts of depth 1, found 16 bits at a time. */
static uint64_t limit_for(const struct plan *plan, uint64_t wanted)
{
    enum { BINS = 1 << 16 };
    uint64_t low = 0;

    for (int shift = 16; shift >= 0; shift -= 16) {
        struct census census = {
            {low, low + ((uint64_t)BINS << shift)}, (uint32_t)shift, xcalloc(BINS, sizeof(uint64_t))};
        for (size_t i = 0; i < plan->unit_count; i++)
            visit_keys(plan, &plan->units[i], count_key, &census);
        for (size_t bin = 0; bin < BINS - 1 && census.bins[bin] <= wanted; bin++) {
            wanted -= census.bins[bin];
            low += UINT64_C(1) << shift;
        }
        free(census.bins);
    }
    return low;
}

static uint64_t sampled_cuts(const struct plan *plan)
{
    return plan->cuts[PHASE_SWEEP] + plan->cuts[PHASE_ERRORS] + plan->cuts[PHASE_ROT];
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
    uint64_t taken = 0;

    for (size_t i = 0; i < plan->unit_count; i++)
        if (plan->units[i].phase != PHASE_SOAK)
            taken += sampling_count_band(plan, &plan->units[i], (struct band){0, plan->key_limit});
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
