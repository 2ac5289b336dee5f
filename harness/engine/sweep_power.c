/* Cuts the power at each byte of an operation, and again in each recovery. */
#include "harness/engine/sweep_parts.h"

#include "harness/engine/faults.h"

static void cut_operation(struct sweep *sweep, const struct stretch *stretch, bool counted);

/* Cuts each operation of the recovery from `sweep->cut`, and of the change after it. */
static void cut_deeper(struct sweep *sweep, size_t mark, bool counted)
{
    struct cut *cut = &sweep->cut;
    uint32_t depth = cut->depth;
    struct pause *pause = &sweep->levels[depth].pause;

    for (int removal = 0; removal <= sweep->plan->subject->removes; removal++) {
        for (uint32_t operation = 0; !sweep_must_stop(sweep); operation++) {
            cut->points[depth] = (struct cut_point){.operation = operation, .removal = removal};
            device_rewind(sweep->device, mark);
            if (faults_reach_deeper(sweep->device, pause, depth - 1, &cut->points[depth]) != RUN_PAUSED)
                break;
            cut->depth = depth + 1;
            if (sweep->counts_only)
                sweep->children += plan_count(sweep->tears[depth], &pause->op, 0, pause->op.len);
            else
                cut_operation(sweep,
                              &(struct stretch){.op = pause->op,
                                                .end = pause->op.len,
                                                .tears = sweep->tears[depth],
                                                .compacts = pause->fault.call_erases,
                                                .seed = sampling_seed(sweep->plan, cut)},
                              counted);
            cut->depth = depth;
        }
    }
    cut->points[depth] = (struct cut_point){0};
}

static void run_cut(struct sweep *sweep, struct level *level, bool counted)
{
    struct device *device = sweep->device;
    struct desk *desk = sweep->desk;
    uint32_t depth = sweep->cut.depth;
    bool resumed = desk->resume != RESUME_NONE; /* then it was counted before the worker died */
    struct memo *memo = level->open = sweep->skips ? memo_new(level, counted) : NULL;
    bool watched = memo && memo->witness;

    sweep_begin_cut(sweep);
    device_strike(device, &level->pause, &sweep->cut, &sweep->cut.points[depth - 1]);
    if (watched)
        sim_witness_begin(memo->witness, device->sim, &level->pause.op);

    size_t mark = depth < sweep->depth ? device_mark(device, false) : 0;
    struct ending ending =
        sweep->reference
            ? sweep_replay_cut(sweep)
            : checks_after_cut(device, depth - 1, depth < device->subject->scenario->cuts.depth);
    desk->in_cut = false;
    if (memo && is_violation(ending.outcome))
        memo->failure = desk->report.failure;
    if (counted && !resumed)
        desk_count_cut(sweep, &ending, &desk->report.failure, true);
    if (depth < sweep->depth && !is_violation(ending.outcome))
        cut_deeper(sweep, mark, counted);
    if (watched)
        sim_witness_end(memo->witness, device->sim);
    if (memo) {
        memo->ending = ending;
        memo->spoilt |= resumed;
    }
}

/* Makes the cuts of the operation at which the device is paused. `counted` says that a cut on the way
 * here is in the band, so that no earlier round has made these. */
static void cut_operation(struct sweep *sweep, const struct stretch *stretch, bool counted)
{
    uint32_t depth = sweep->cut.depth;
    struct level *level = &sweep->levels[depth - 1];
    struct cut_point *point = &sweep->cut.points[depth - 1];
    size_t mark = device_mark(sweep->device, false);
    struct lots lots;

    lots_draw(&lots, stretch, sweep->band);
    level->used = 0;
    for (point->byte = stretch->first; point->byte < stretch->end; point->byte++) {
        for (point->tear = 0; point->tear < TEAR_COUNT; point->tear++) {
            enum lot lot = lots_find(&lots, point->tear, point->byte);
            bool counts = counted || lot == LOT_IN_BAND;
            if (lot == LOT_OUT || (!counts && depth == sweep->depth) || desk_has_settled(sweep))
                continue;
            if (sweep_must_stop(sweep))
                return;

            struct memo *memo = level->pause.op.len > 0 ? memo_find(sweep, level, counts) : NULL;
            if (memo) {
                memo_count_like(sweep, memo);
            } else {
                run_cut(sweep, level, counts);
                device_rewind(sweep->device, mark);
            }
        }
    }
}

void sweep_power(struct sweep *sweep)
{
    const struct unit *unit = sweep->unit;
    const struct trace *trace = sweep->plan->trace;
    struct stretch stretch = sampling_stretch(sweep->plan, unit);
    struct pause *pause = &sweep->levels[0].pause;

    if (!sweep_walk_to(sweep, unit->operation == CUT_AT_END ? trace->steps
                                                            : trace->operations[unit->operation].step))
        return;
    if (faults_reach(sweep->device, pause, unit->operation) != RUN_PAUSED ||
        pause->op.kind != stretch.op.kind || pause->op.addr != stretch.op.addr ||
        pause->op.len != stretch.op.len) {
        sweep->diverged = true;
        return;
    }
    /* No unit may learn from another. */
    if (sweep->traps_mapped && sim_mapped_in_use(sweep->device->sim))
        sim_trap_mapped(sweep->device->sim);
    sweep->cut =
        (struct cut){.kind = CUT_POWER, .depth = 1, .points = {{.operation = unit->operation}}};
    stretch.tears = sweep->tears[0];
    cut_operation(sweep, &stretch, false);
}
