#include "harness/engine/plan.h"

#include "harness/base/hash.h"

#include <stdlib.h>

enum {
    UNIT_BYTES = 256, /* of an operation, in one unit */
    MOST_UNITS = 64,  /* for one operation */
    UNIT_TRIALS = 32  /* of bit rot */
};

struct sim_op plan_operation(const struct plan *plan, uint32_t operation)
{
    if (operation == CUT_AT_END)
        return (struct sim_op){.kind = SIM_PROGRAM};

    const struct operation *traced = &plan->trace->operations[operation];
    return (struct sim_op){traced->erase ? SIM_ERASE : SIM_PROGRAM, traced->address, traced->length,
                           NULL};
}

uint64_t plan_count(uint32_t tears, const struct sim_op *op, uint32_t first, uint32_t end)
{
    uint64_t count = 0;

    for (uint8_t tear = 0; tear < (uint8_t)TEAR_COUNT; tear++) {
        uint32_t bytes = tears >> tear & 1 ? tear_bytes(tear, op) : 0;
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
    for (uint8_t tear = TEAR_WHOLE + 1; tear < (uint8_t)TEAR_COUNT; tear++) {
        uint32_t byte = (uint32_t)rng_below(&rng, op.len);
        if (scenario->cuts.tears >> tear & 1 && tear_bytes(tear, &op) > 0)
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

uint64_t plan_unit_cuts(const struct plan *plan, const struct unit *unit)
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
    uint64_t cuts = plan_unit_cuts(plan, &unit);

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
    uint64_t salt = hash_string(HASH_START, plan->subject->scenario->name);
    size_t kept = 0;

    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        plan->cuts[phase] = 0;
    for (size_t i = 0; i < plan->unit_count; i++) {
        struct unit unit = plan->units[i];
        uint64_t *load = loads + class_of(plan, &unit) * shards, cuts = plan_unit_cuts(plan, &unit);
        /* Ties go by lot, or one shard would get the same part of every erase, and a suite's soaks. */
        uint32_t start = (uint32_t)(hash_number(salt, unit.number) % shards), lightest = start;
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
