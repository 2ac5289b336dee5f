/* Walks the workload from one unit to the next. */
#include "harness/engine/sweep_parts.h"

#include "harness/engine/faults.h"

#include <stdlib.h>

struct sweep *sweep_new(const struct plan *plan, struct subject *subject, struct desk *desk,
                        bool replay, bool skips)
{
    struct sweep *sweep = xcalloc(1, sizeof *sweep);

    sweep->plan = plan;
    sweep->desk = desk;
    sweep->depth = subject->scenario->cuts.depth;
    for (size_t level = 0; level < CUT_MAX_DEPTH; level++)
        sweep->tears[level] = subject->scenario->cuts.tears;
    sweep->skips = skips && !replay;
    sweep->device = device_new(subject, &desk->report);
    sweep->traps_mapped = sweep->skips && !subject->reads_mapped;
    if (sweep->traps_mapped)
        sim_trap_mapped(sweep->device->sim);
    sweep->reference = replay ? device_new(subject, &desk->report) : NULL;
    return sweep;
}

void sweep_free(struct sweep *sweep)
{
    for (struct level *level = sweep->levels; level < sweep->levels + CUT_MAX_DEPTH; level++) {
        free(level->pause.data);
        for (size_t i = 0; i < SWEEP_MEMOS; i++)
            sim_witness_destroy(level->memos[i].witness);
    }
    device_free(sweep->device);
    device_free(sweep->reference);
    free(sweep);
}

bool sweep_must_stop(const struct sweep *sweep)
{
    return sweep->diverged || (sweep->desk->resume == RESUME_NONE && sweep->halted(sweep->context));
}

bool sweep_walk_to(struct sweep *sweep, uint64_t steps)
{
    struct device *device = sweep->device;

    sweep->desk->report.failure.cut = (struct cut){0};
    if (sweep->walking && device->marks[0].standing.steps == steps) {
        device_rewind(device, 0);
        return true;
    }
    if (sweep->walking && device->marks[0].standing.steps < steps)
        device_release(device, 0);
    else
        sweep->diverged |= faults_start(device) != RUN_DONE;
    sweep->diverged = sweep->diverged || faults_reach_step(device, steps) != RUN_PAUSED;
    sweep->walking = !sweep->diverged;
    if (sweep->walking)
        device_mark(device, true);
    return sweep->walking;
}

void sweep_begin_cut(struct sweep *sweep)
{
    sweep->desk->report.failure.cut = sweep->cut;
    sweep->desk->in_cut = true;
}

struct ending sweep_replay_cut(struct sweep *sweep)
{
    struct ending ending = {0};

    sweep->diverged |= !faults_replay(sweep->reference, &sweep->cut, &ending);
    plugin_set_flash(sweep->device->subject->plugin, bo_sim_flash(sweep->device->sim));
    return ending;
}

void sweep_unit(struct sweep *sweep, const struct unit *unit, struct band band)
{
    static void (*const sweeps[PHASE_COUNT])(struct sweep *) = {[PHASE_SWEEP] = sweep_power,
                                                                [PHASE_ERRORS] = sweep_errors,
                                                                [PHASE_SOAK] = sweep_soak,
                                                                [PHASE_ROT] = sweep_rot};
    bool leads_deeper = unit->phase == PHASE_SWEEP && sweep->depth > 1;

    sweep->unit = unit;
    sweep->band = band;
    if (sampling_count_band(sweep->plan, unit, (struct band){leads_deeper ? 0 : band.low, band.high}) >
        0)
        sweeps[unit->phase](sweep);
    /* The cut that killed the last worker must have come up again. */
    sweep->diverged |= sweep->desk->resume != RESUME_NONE;
}
