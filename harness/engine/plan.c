#include "harness/engine/plan.h"

#include <math.h>
#include <stdlib.h>

enum {
    UNIT_BYTES = 256, /* of an operation, in one unit */
    MOST_UNITS = 64,  /* for one operation */
    UNIT_TRIALS = 32, /* of bit rot */
    EDGE = 4,         /* bytes at either end of an operation */
    FIRST_ROUND_CUTS = 32
};

/* How much likelier a cut is to be sampled than one in the middle of a plain program. */
enum { FAVOUR_COMPACTION = 2, FAVOUR_EDGE = 4, FAVOUR_ERASE_EDGE = 32, FAVOUR_OTHER_FAULT = 4 };

struct sim_op plan_operation(const struct plan *plan, uint32_t operation)
{
    if (operation == CUT_AT_END)
        return (struct sim_op){.kind = SIM_PROGRAM};

    const struct operation *traced = &plan->trace->operations[operation];
    return (struct sim_op){traced->erase ? SIM_ERASE : SIM_PROGRAM, traced->address, traced->length,
                           NULL};
}

uint32_t plan_tear_bytes(uint8_t tear, const struct sim_op *op)
{
    return op->len == 0 ? 1 : sim_tear_cuts((enum bo_tear)tear, op);
}

uint64_t plan_count(uint32_t tears, const struct sim_op *op, uint32_t first, uint32_t end)
{
    uint64_t count = 0;

    for (uint8_t tear = 0; tear < TEAR_COUNT; tear++) {
        uint32_t bytes = tears >> tear & 1 ? plan_tear_bytes(tear, op) : 0;
        if (bytes > first)
            count += (bytes < end ? bytes : end) - first;
    }
    return count;
}

size_t plan_errors(const struct plan *plan, uint32_t operation, struct cut_point points[TEAR_COUNT + 1])
{
    const struct scenario *scenario = plan->subject->scenario;
    struct sim_op op = plan_operation(plan, operation);
    struct rng rng = rng_seeded(scenario->workload.seed + CUT_ERROR, operation);
    size_t count = 0;

    points[count++] = (struct cut_point){.operation = operation, .tear = TEAR_WHOLE};
    for (uint8_t tear = TEAR_WHOLE + 1; tear < TEAR_COUNT; tear++) {
        uint32_t byte = (uint32_t)rng_below(&rng, op.len);
        if (scenario->cuts.tears >> tear & 1 && plan_tear_bytes(tear, &op) > 0)
            points[count++] = (struct cut_point){.operation = operation, .byte = byte, .tear = tear};
    }
    if (count > 1)
        points[count++] =
            (struct cut_point){.operation = operation, .byte = op.len, .tear = TEAR_WHOLE};
    return count;
}

struct cut plan_rot(const struct plan *plan, uint32_t trial)
{
    uint64_t calls = plan->trace->steps - 1, trials = plan->subject->scenario->flash.bit_rot;

    return (struct cut){
        .kind = CUT_ROT,
        .points = {{.byte = trial}},
        .rot = {.call = (uint32_t)(((trial + UINT64_C(1)) * calls + trials - 1) / trials)}};
}

static uint64_t unit_cuts(const struct plan *plan, const struct unit *unit)
{
    struct cut_point points[TEAR_COUNT + 1];

    if (unit->phase == PHASE_ERRORS)
        return plan_errors(plan, unit->operation, points);
    if (unit->phase != PHASE_SWEEP)
        return unit->end - unit->first;

    struct sim_op op = plan_operation(plan, unit->operation);
    return plan_count(plan->subject->scenario->cuts.tears, &op, unit->first, unit->end);
}

static void add_unit(struct plan *plan, struct unit unit)
{
    uint64_t cuts = unit_cuts(plan, &unit);

    if (cuts == 0)
        return;
    unit.number = (uint32_t)plan->unit_count;
    plan->units = xgrow(plan->units, &plan->unit_capacity, plan->unit_count + 1, sizeof unit);
    plan->units[plan->unit_count++] = unit;
    plan->cuts[unit.phase] += cuts;
}

static void add_units(struct plan *plan, enum phase phase, uint32_t operation, uint32_t count,
                      uint32_t size)
{
    for (uint64_t first = 0; first < count; first += size)
        add_unit(plan, (struct unit){phase, operation, (uint32_t)first,
                                     first + size < count ? (uint32_t)first + size : count, 0});
}

void plan_make(struct plan *plan, const struct subject *subject, const struct trace *trace)
{
    const struct scenario *scenario = subject->scenario;
    uint32_t soak = scenario->cuts.soak < CUT_AT_END ? (uint32_t)scenario->cuts.soak : CUT_AT_END - 1;

    *plan = (struct plan){.subject = subject, .trace = trace, .key_limit = KEY_LIMIT, .rounds = 1};
    /* A life cannot be shared out, so it starts first. */
    add_units(plan, PHASE_SOAK, 0, soak, soak);
    for (uint32_t i = 0; scenario->cuts.depth > 0 && i < trace->count; i++) {
        uint32_t length = trace->operations[i].length;
        add_units(plan, PHASE_SWEEP, i, length,
                  length / MOST_UNITS > UNIT_BYTES ? length / MOST_UNITS : UNIT_BYTES);
    }
    add_units(plan, PHASE_SWEEP, CUT_AT_END, scenario->cuts.depth > 0, 1);
    for (uint32_t i = 0; scenario->cuts.errors && i < trace->count; i++)
        add_units(plan, PHASE_ERRORS, i, 1, 1);
    add_units(plan, PHASE_ROT, 0, scenario->flash.bit_rot, UNIT_TRIALS);
}

void plan_free(struct plan *plan)
{
    free(plan->units);
}

/* ---- Shards ---- */

/* Cuts of one class cost about the same, so each class is dealt out on its own. */
static size_t class_of(const struct plan *plan, const struct unit *unit)
{
    bool erase = unit->phase == PHASE_SWEEP && plan_operation(plan, unit->operation).kind == SIM_ERASE;

    return erase ? PHASE_NESTED : unit->phase;
}

void plan_shard(struct plan *plan, uint32_t shard, uint32_t shards)
{
    uint64_t *loads = xcalloc((size_t)shards * PHASE_COUNT, sizeof *loads);
    size_t kept = 0;

    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        plan->cuts[phase] = 0;
    for (size_t i = 0; i < plan->unit_count; i++) {
        struct unit unit = plan->units[i];
        uint64_t *load = loads + class_of(plan, &unit) * shards, cuts = unit_cuts(plan, &unit);
        /* Ties go to a shard picked by lot, or one would get the same part of every erase. */
        uint32_t start = (uint32_t)(rng_mix(unit.number) % shards), lightest = start;
        for (uint32_t step = 1; step < shards; step++)
            if (load[(start + step) % shards] < load[lightest])
                lightest = (start + step) % shards;
        load[lightest] += cuts;
        if (lightest == shard - 1) {
            plan->units[kept++] = unit;
            plan->cuts[unit.phase] += cuts;
        }
    }
    plan->unit_count = kept;
    free(loads);
}

/* ---- Samples ---- */

uint64_t plan_key(const struct plan *plan, const struct cut *cut, const struct sim_op *op,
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
            visit(context, plan_key(plan, &cut, &op, compacts));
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
                  plan_key(plan, &(struct cut){.kind = CUT_ERROR, .depth = 1, .points = {points[i]}},
                           NULL, false));
    for (uint32_t trial = unit->first; unit->phase == PHASE_ROT && trial < unit->end; trial++) {
        struct cut cut = plan_rot(plan, trial);
        visit(context, plan_key(plan, &cut, NULL, false));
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

uint64_t plan_count_band(const struct plan *plan, const struct unit *unit, struct band band)
{
    uint64_t count = 0;

    if (unit->phase == PHASE_SOAK)
        return band.low == 0 ? unit_cuts(plan, unit) : 0;
    if (band.low == 0 && band.high == KEY_LIMIT)
        return unit_cuts(plan, unit);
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

uint64_t plan_nested(const struct plan *plan, double share)
{
    double at_depth = share, each = 0;

    for (uint32_t depth = 2; depth <= plan->subject->scenario->cuts.depth; depth++)
        each += at_depth *= plan->branching * share;
    /* The whole is a multiple of the cuts of depth 1, so that the shards' figures add up to it. */
    return (uint64_t)fmin((double)plan->cuts[PHASE_SWEEP] * (share == 1 ? round(each) : each), 0x1p62);
}

static double total_at(const struct plan *plan, double share)
{
    return (double)sampled_cuts(plan) * share + (double)plan_nested(plan, share);
}

void plan_sample(struct plan *plan)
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

uint64_t plan_total(const struct plan *plan)
{
    uint64_t taken = 0;

    for (size_t i = 0; i < plan->unit_count; i++)
        if (plan->units[i].phase != PHASE_SOAK)
            taken += plan_count_band(plan, &plan->units[i], (struct band){0, plan->key_limit});
    return plan->cuts[PHASE_SOAK] + taken +
           (taken > 0 ? plan_nested(plan, (double)taken / (double)sampled_cuts(plan)) : 0);
}

/* Each round about doubles the cuts covered so far. */
void plan_rounds(struct plan *plan)
{
    for (uint64_t cuts = plan_total(plan); cuts > FIRST_ROUND_CUTS; cuts /= 2)
        plan->rounds++;
}

static uint64_t round_limit(const struct plan *plan, uint32_t rounds_done)
{
    uint32_t depth = plan->subject->scenario->cuts.depth;
    double halvings = (double)(plan->rounds - rounds_done) / (depth > 1 ? depth : 1);

    return rounds_done == 0 ? 0 : (uint64_t)fmax((double)plan->key_limit * exp2(-halvings), 1);
}

struct band plan_band(const struct plan *plan, uint32_t round)
{
    return (struct band){round_limit(plan, round), round_limit(plan, round + 1)};
}
