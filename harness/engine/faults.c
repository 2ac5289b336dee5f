#include "harness/engine/faults.h"

#include "harness/engine/soak.h"
#include "harness/engine/work.h"

#include <stdlib.h>

static void run_factory(struct device *device, void *context)
{
    (void)context;
    if (!call_factory(device))
        device_pause();
}

enum run_end faults_start(struct device *device)
{
    device_reset(device);
    return device_run(device, run_factory, NULL);
}

static void run_workload(struct device *device, void *context)
{
    const uint64_t *steps = context;

    device->report->failure.check = CHECK_WORKLOAD;
    while (device->now.steps < *steps)
        if (!work_step(device))
            return;
    device_pause();
}

enum run_end faults_reach_step(struct device *device, uint64_t steps)
{
    return device_run(device, run_workload, &steps);
}

void faults_power_off(struct device *device, const struct pause *pause, bool first)
{
    struct deed deed = device->flight ? call_unfinished(device) : (struct deed){0};

    if (first)
        followups_aim(&device->followups, device->subject, &device->now.cursor, &device->model,
                      device->flight, pause->op.kind == SIM_PROGRAM);
    model_power_off(&device->model, device->flight ? &deed : NULL);
    device->now.stop_at = NO_STOP;
}

enum run_end faults_reach(struct device *device, struct pause *pause, uint32_t operation)
{
    device->pause = pause;
    device->now.stop_at = operation == CUT_AT_END ? NO_STOP : operation;

    enum run_end end = faults_reach_step(device, UINT64_MAX);
    if (end == RUN_DONE && operation == CUT_AT_END) {
        end = RUN_PAUSED;
        device->flight = NULL;
        pause->op = (struct sim_op){.kind = SIM_PROGRAM};
        pause->fault =
            (struct fault){.call = {.index = device->now.calls, .change = device->now.changes},
                           .operation = {.page = NO_PAGE}};
    }
    if (end == RUN_PAUSED)
        faults_power_off(device, pause, true);
    return end;
}

enum run_end faults_reach_deeper(struct device *device, struct pause *pause, uint32_t level,
                                 const struct cut_point *next)
{
    device->pause = pause;

    enum run_end end = checks_run_until(device, level, next);
    if (end == RUN_PAUSED)
        faults_power_off(device, pause, false);
    return end;
}

/* A violation on the way to a fault is that fault's ending. */
static bool end_early(const struct device *device, enum run_end end, struct ending *ending)
{
    *ending = (struct ending){.outcome = device->report->failure.kind};
    return end == RUN_FAILED;
}

bool faults_error(struct device *device, struct pause *pause, const struct cut *cut,
                  struct ending *ending)
{
    device->pause = pause;
    device->error_cut = cut;
    device->now.stop_at = cut->points[0].operation;

    enum run_end end = faults_reach_step(device, UINT64_MAX);
    device->error_cut = NULL;
    if (end != RUN_PAUSED)
        return end_early(device, end, ending);
    *ending = checks_after_error(device);
    return cut->points[0].byte <= pause->op.len;
}

bool faults_rot(struct device *device, const struct cut *cut, struct ending *ending)
{
    enum run_end end = faults_reach_step(device, (uint64_t)cut->rot.call + 1);
    uint32_t address = cut->rot.address;

    if (end != RUN_PAUSED || address >= bo_sim_size(device->sim))
        return end_early(device, end, ending);

    struct sim_page page = sim_page_at(device->sim, address);
    struct fault fault = {.call = {.index = device->now.calls, .change = device->now.changes},
                          .operation = {.address = address, .length = 1, .page = page.index}};
    uint8_t before = bo_sim_image(device->sim)[address];
    followups_aim(&device->followups, device->subject, &device->now.cursor, &device->model, NULL,
                  false);
    device_note_fault(device, &fault);
    bo_sim_flip(device->sim, address, (uint8_t)(1U << cut->rot.bit));
    if (device->observer)
        device_tell(device, &(struct event){.kind = EVENT_ROT,
                                            .operation = fault.operation,
                                            .fault = &fault,
                                            .before = &before,
                                            .after = bo_sim_image(device->sim) + address});
    *ending = checks_after_rot(device);
    return true;
}

static bool replay_power(struct device *device, struct pause *pause, const struct cut *cut,
                         struct ending *ending)
{
    struct cut so_far = *cut;

    for (so_far.depth = 1; so_far.depth <= cut->depth; so_far.depth++) {
        const struct cut_point *point = &cut->points[so_far.depth - 1];
        enum run_end end = so_far.depth == 1
                               ? faults_reach(device, pause, point->operation)
                               : faults_reach_deeper(device, pause, so_far.depth - 2, point);
        if (end != RUN_PAUSED)
            return end_early(device, end, ending);
        if (pause->op.len > 0 && point->byte >= sim_tear_cuts((enum bo_tear)point->tear, &pause->op))
            return false;
        device_strike(device, pause, &so_far, point);
    }
    device_mark(device, false);
    *ending =
        checks_after_cut(device, cut->depth - 1, cut->depth < device->subject->scenario->cuts.depth);
    return true;
}

static bool replay_soak(struct device *device, struct pause *pause, const struct cut *cut,
                        struct ending *ending)
{
    struct soak soak = {.device = device, .pause = pause, .first = cut->soak.first};

    for (uint32_t number = cut->soak.first; number <= cut->soak.number; number++) {
        if (!soak_cut(&soak, number, ending))
            return false;
        if (is_violation(ending->outcome))
            break;
    }
    return true;
}

bool faults_replay(struct device *device, const struct cut *cut, struct ending *ending)
{
    struct pause pause = {0};
    struct cut named = *cut; /* `cut` may be the report's own */
    bool found;

    device->report->failure.cut = named;

    enum run_end end = faults_start(device);
    if (end != RUN_DONE)
        found = end_early(device, end, ending);
    else if (named.kind == CUT_ERROR)
        found = faults_error(device, &pause, &named, ending);
    else if (named.kind == CUT_ROT)
        found = faults_rot(device, &named, ending);
    else if (named.kind == CUT_SOAK)
        found = replay_soak(device, &pause, &named, ending);
    else
        found = replay_power(device, &pause, &named, ending);
    free(pause.data);
    return found;
}
