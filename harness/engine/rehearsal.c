#include "harness/engine/rehearsal.h"

#include "harness/engine/isolate.h"

#include <stdlib.h>

enum {
    MOST_STEPS = 20000, /* where nothing is cut */
    PILOT_CUTS = 48
};

static bool never_halt(void *context)
{
    (void)context;
    return false;
}

static void ignore_failure(void *context, const struct failure *failure)
{
    (void)context;
    (void)failure;
}

/* The `place`th of a unit's cuts, as a unit of its own. Returns its tear. */
static uint8_t pick_cut(const struct plan *plan, struct unit *unit, uint64_t place)
{
    struct sim_op op = plan_operation(plan, unit->operation);
    uint8_t tear = 0;

    for (;; tear++) {
        uint64_t count =
            plan_count(plan->subject->scenario->cuts.tears & 1U << tear, &op, unit->first, unit->end);
        if (place < count)
            break;
        place -= count;
    }
    unit->first += (uint32_t)place;
    unit->end = unit->first + 1;
    return tear;
}

/* Makes evenly spaced cuts, and counts the cuts that each could be followed by. */
static void estimate_branching(struct rehearsal *rehearsal, const struct plan *plan)
{
    static const struct band all = {0, KEY_LIMIT};
    struct desk *desk = &rehearsal->desk;
    struct sweep *sweep = sweep_new(plan, rehearsal->subject, desk, false, false);
    uint64_t stride = plan->cuts[PHASE_SWEEP] / PILOT_CUTS + 1, next = stride / 2;

    sweep->halted = never_halt;
    sweep->failed = ignore_failure;
    sweep->counts_only = true;
    for (const struct unit *unit = plan->units; unit < plan->units + plan->unit_count; unit++) {
        uint64_t cuts = unit->phase == PHASE_SWEEP ? sampling_count_band(plan, unit, all) : 0;
        for (; next < cuts; next += stride) {
            struct unit one = *unit;
            sweep->tears[0] = 1U << pick_cut(plan, &one, next);
            sweep_unit(sweep, &one, all);
            if (desk->covered > 0)
                rehearsal->count.branching = (double)sweep->children / (double)desk->covered;
        }
        next -= cuts;
    }
    sweep_free(sweep);
}

static void count_cuts(struct rehearsal *rehearsal, struct plan *plan)
{
    plan->branching = rehearsal->count.branching;
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        rehearsal->count.cuts[phase] = plan->cuts[phase];
    rehearsal->count.cuts[PHASE_NESTED] = sampling_nested(plan, 1);
    plan->key_limit = KEY_LIMIT;
    sampling_choose(plan);
    rehearsal->count.total = sampling_total(plan);
}

static void run_rehearsal(void *data)
{
    struct rehearsal *rehearsal = data;
    struct subject *subject = rehearsal->subject;
    struct trace trace = {0};
    struct device *device = device_new(subject, &rehearsal->desk.report);
    struct plan plan;

    rehearsal->end =
        uncut_run(&(struct uncut){.device = device,
                                  .trace = &trace,
                                  .most_steps = subject_has_faults(subject) ? 0 : MOST_STEPS},
                  &rehearsal->error);
    rehearsal->ended = true;
    rehearsal->room = subject->room;
    rehearsal->count.operations = device->counters->programs + device->counters->erases;
    device_free(device);
    if (rehearsal->end == UNCUT_PASSED && subject_has_faults(subject)) {
        rehearsal->count.operations = trace.count;
        plan_make(&plan, subject, &trace);
        count_cuts(rehearsal, &plan);
        if (subject->scenario->cuts.depth > 1) {
            guard_calibrate();
            estimate_branching(rehearsal, &plan);
            count_cuts(rehearsal, &plan);
        }
        plan_free(&plan);
    }
    free(trace.operations);
}

enum engine_status rehearse(struct subject *subject, const volatile sig_atomic_t *stop,
                            struct rehearsal *rehearsal, struct error *error)
{
    *rehearsal = (struct rehearsal){.subject = subject, .count = {.changes = subject->changes}};

    enum isolated end = isolate(run_rehearsal, rehearsal, sizeof *rehearsal, stop, error);
    if (end == ISOLATED_BROKEN)
        return ENGINE_BROKEN;
    rehearsal->died = end == ISOLATED_DIED && !rehearsal->ended;
    rehearsal->count.uncut_fails =
        rehearsal->died || (rehearsal->ended && rehearsal->end == UNCUT_FAILED);
    if (!rehearsal->ended || rehearsal->end != UNCUT_REJECTED)
        return ENGINE_OK;
    *error = rehearsal->error;
    return ENGINE_BAD_INPUT;
}
