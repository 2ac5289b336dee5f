/* The units of the other faults: driver errors, bit rot, and a long life. */
#include "harness/engine/sweep_parts.h"

#include "harness/engine/faults.h"
#include "harness/engine/soak.h"

static bool is_wanted(struct sweep *sweep)
{
    return sampling_holds(sweep->plan, &sweep->cut, sweep->band) && !sweep_must_stop(sweep);
}

static void run_other_fault(struct sweep *sweep)
{
    struct ending ending = {0};

    if (desk_has_settled(sweep))
        return;
    sweep_begin_cut(sweep);
    if (sweep->reference)
        ending = sweep_replay_cut(sweep);
    else if (sweep->cut.kind == CUT_ERROR)
        sweep->diverged |= !faults_error(sweep->device, &sweep->levels[0].pause, &sweep->cut, &ending);
    else
        sweep->diverged |= !faults_rot(sweep->device, &sweep->cut, &ending);
    sweep->desk->in_cut = false;
    desk_count_cut(sweep, &ending, &sweep->desk->report.failure, true);
}

void sweep_errors(struct sweep *sweep)
{
    uint32_t operation = sweep->unit->operation;
    struct cut_point points[TEAR_COUNT + 1];

    for (size_t i = 0, count = plan_errors(sweep->plan, operation, points); i < count; i++) {
        sweep->cut = (struct cut){.kind = CUT_ERROR, .depth = 1, .points = {points[i]}};
        if (is_wanted(sweep) && sweep_walk_to(sweep, sweep->plan->trace->operations[operation].step))
            run_other_fault(sweep);
    }
}

void sweep_rot(struct sweep *sweep)
{
    struct cut *cut = &sweep->cut;

    for (uint32_t trial = sweep->unit->first; trial < sweep->unit->end; trial++) {
        *cut = plan_rot(sweep->plan, trial);
        if (!is_wanted(sweep) || !sweep_walk_to(sweep, cut->rot.call + UINT64_C(1)))
            continue;

        /* A blank chip has nothing stored, so its first bit stands in. */
        uint8_t mask = 1;
        sim_rot(sweep->device->sim,
                cut_seed(cut, cut->points, sweep->plan->subject->scenario->workload.seed),
                &cut->rot.address, &mask);
        device_rewind(sweep->device, 0);
        cut->rot.bit = (uint32_t)__builtin_ctz(mask);
        run_other_fault(sweep);
    }
}

/* Lives from cut `first` until a violation, or until the store writes no more. Cuts before `counted`
 * were counted already. Returns the number of the next cut, which is `first` if there was none. */
static uint32_t live_once(struct sweep *sweep, uint32_t first, uint32_t counted)
{
    struct soak soak = {.device = sweep->device, .pause = &sweep->levels[0].pause, .first = first};
    struct ending ending = {0};
    uint32_t number = first;

    sweep->walking = false;
    sweep->diverged |= faults_start(sweep->device) != RUN_DONE;
    for (; number < sweep->unit->end && !is_violation(ending.outcome) && !sweep_must_stop(sweep);
         number++) {
        sweep->cut = (struct cut){.kind = CUT_SOAK, .soak = {first, number}};
        sweep_begin_cut(sweep);

        bool made = soak_cut(&soak, number, &ending);
        sweep->desk->in_cut = false;
        if (!made)
            break;
        sweep->cut.points[0].tear = soak.tear;
        if (number >= counted)
            desk_count_cut(sweep, &ending, &sweep->desk->report.failure, true);
    }
    return number;
}

void sweep_soak(struct sweep *sweep)
{
    struct desk *desk = sweep->desk;
    uint32_t first = 0, counted = 0;

    if (desk->resume != RESUME_NONE) {
        sweep->cut = desk->death.cut;
        counted = sweep->cut.soak.number;
        first = desk_has_settled(sweep) ? counted + 1 : sweep->cut.soak.first;
    }
    for (uint32_t next; first < sweep->unit->end && !sweep_must_stop(sweep); first = next)
        if ((next = live_once(sweep, first, counted)) == first)
            return;
}
