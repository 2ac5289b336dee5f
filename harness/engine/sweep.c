#include "harness/engine/sweep.h"

#include "harness/engine/faults.h"
#include "harness/engine/soak.h"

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

static bool must_stop(const struct sweep *sweep)
{
    return sweep->diverged || (sweep->desk->resume == RESUME_NONE && sweep->halted(sweep->context));
}

/* Leaves the device at its mark, after `steps` steps. */
static bool walk_to(struct sweep *sweep, uint64_t steps)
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

/* ---- Counting ---- */

static void add_skipped(struct tally *into, const struct tally *from)
{
    tally_count(into, 0, 0, &from->worst);
    cost_add(&into->total, &from->total, 1);
    into->cuts += from->cuts;
}

static uint64_t order_of(const struct sweep *sweep)
{
    const struct cut *cut = &sweep->cut;
    uint64_t phase = cut->depth > 1 ? PHASE_NESTED : sweep->unit->phase;
    uint64_t place = (uint64_t)(cut->points[0].byte - sweep->unit->first) << 3 | cut->points[0].tear;

    if (cut->kind == CUT_SOAK)
        return phase << 60 | cut->soak.number;
    if (cut->depth > 1)
        place = sweep->desk->nested_failures++;
    return phase << 60 | (uint64_t)sweep->unit->number << 28 | (place & 0xFFFFFFF);
}

/* Counts `sweep->cut`. `failure` matters only for a violation. */
static void count_cut(struct sweep *sweep, const struct ending *ending, struct failure *failure,
                      bool run)
{
    const struct cut *cut = &sweep->cut;
    const struct flash_cost *recovery = ending->recovered ? &ending->recovery : NULL;
    size_t tear = cut->kind == CUT_ROT ? TEAR_COUNT : cut->points[0].tear;

    tally_count(&sweep->desk->tallies[cut->depth > 1][tear][ending->outcome], 1, run, recovery);
    sweep->desk->covered++;
    sweep->desk->executed += run;
    for (uint32_t above = 0; sweep->skips && above + 1 < cut->depth; above++) {
        struct memo *memo = sweep->levels[above].open;
        if (is_violation(ending->outcome))
            memo->spoilt = true;
        else
            tally_count(&memo->below[ending->outcome], 1, 0, recovery);
    }
    if (is_violation(ending->outcome)) {
        failure->cut = *cut;
        failure->order = order_of(sweep);
        sweep->failed(sweep->context, failure);
    }
}

/* ---- Taking over from a worker that died ---- */

static bool leads_to_death(const struct sweep *sweep)
{
    const struct cut *cut = &sweep->cut, *death = &sweep->desk->death.cut;

    for (uint32_t i = 0; i < cut->depth || i == 0; i++) {
        const struct cut_point *a = &cut->points[i], *b = &death->points[i];
        if (a->operation != b->operation || a->byte != b->byte || a->tear != b->tear ||
            a->removal != b->removal)
            return false;
    }
    return cut->depth <= death->depth;
}

/* Whether the worker before this one has settled `sweep->cut` and all below it. */
static bool is_settled(struct sweep *sweep)
{
    struct desk *desk = sweep->desk;

    if (desk->resume == RESUME_NONE)
        return false;
    if (!leads_to_death(sweep))
        return true;
    if (sweep->cut.depth < desk->death.cut.depth)
        return false;

    bool settled = desk->resume == RESUME_AFTER;
    desk->resume = RESUME_NONE;
    if (settled)
        count_cut(sweep, &(struct ending){.outcome = desk->death.kind}, &desk->death, true);
    return settled;
}

static void begin_cut(struct sweep *sweep)
{
    sweep->desk->report.failure.cut = sweep->cut;
    sweep->desk->in_cut = true;
}

static struct ending replay_cut(struct sweep *sweep)
{
    struct ending ending = {0};

    sweep->diverged |= !faults_replay(sweep->reference, &sweep->cut, &ending);
    plugin_set_flash(sweep->device->subject->plugin, bo_sim_flash(sweep->device->sim));
    return ending;
}

/* ---- Skipping ---- */

static struct memo *bring_forward(struct level *level, size_t place)
{
    struct memo *memo = level->recent[place];

    for (; place > 0; place--)
        level->recent[place] = level->recent[place - 1];
    return level->recent[0] = memo;
}

static struct memo *find_memo(struct sweep *sweep, struct level *level, bool counted)
{
    const struct cut_point *point = &sweep->cut.points[sweep->cut.depth - 1];
    uint64_t seed = cut_seed(&sweep->cut, point, sweep->plan->subject->scenario->workload.seed);

    for (size_t i = 0; i < level->used; i++) {
        const struct memo *memo = level->recent[i];
        if (!memo->spoilt && memo->counted == counted &&
            sim_witness_predicts(memo->witness, sweep->device->sim, &level->pause.op,
                                 (enum bo_tear)point->tear, point->byte, seed))
            return bring_forward(level, i);
    }
    return NULL;
}

static struct memo *new_memo(struct level *level, bool counted)
{
    if (level->used < SWEEP_MEMOS) {
        level->recent[level->used] = &level->memos[level->used];
        level->used++;
    }

    struct memo *memo = bring_forward(level, level->used - 1);
    if (!memo->witness)
        memo->witness = sim_witness_create();
    memo->counted = counted;
    memo->spoilt = !memo->witness;
    memo->below[OUTCOME_OLD] = memo->below[OUTCOME_NEW] = (struct tally){0};
    return memo;
}

static void count_like(struct sweep *sweep, struct memo *memo)
{
    const struct cut *cut = &sweep->cut;
    struct desk *desk = sweep->desk;

    desk->report.pulse++;
    memo->failure.last.byte = cut->points[cut->depth - 1].byte;
    memo->failure.last.tear = cut->points[cut->depth - 1].tear;
    if (cut->depth == 1)
        memo->failure.first = memo->failure.last;
    if (memo->counted)
        count_cut(sweep, &memo->ending, &memo->failure, false);
    for (size_t outcome = 0; cut->depth < sweep->depth && outcome < COUNT_OF(memo->below); outcome++) {
        add_skipped(&desk->tallies[1][cut->points[0].tear][outcome], &memo->below[outcome]);
        desk->covered += memo->below[outcome].cuts;
        for (uint32_t above = 0; above + 1 < cut->depth; above++)
            add_skipped(&sweep->levels[above].open->below[outcome], &memo->below[outcome]);
    }
}

/* ---- Power cuts ---- */

static void cut_operation(struct sweep *sweep, uint32_t first, uint32_t end, bool compacts,
                          bool counted);

/* Cuts each operation of the recovery from `sweep->cut`, and of the change after it. */
static void cut_deeper(struct sweep *sweep, size_t mark, bool counted)
{
    struct cut *cut = &sweep->cut;
    uint32_t depth = cut->depth;
    struct pause *pause = &sweep->levels[depth].pause;

    for (int removal = 0; removal <= sweep->plan->subject->removes; removal++) {
        for (uint32_t operation = 0; !must_stop(sweep); operation++) {
            cut->points[depth] = (struct cut_point){.operation = operation, .removal = removal};
            device_rewind(sweep->device, mark);
            if (faults_reach_deeper(sweep->device, pause, depth - 1, &cut->points[depth]) != RUN_PAUSED)
                break;
            cut->depth = depth + 1;
            if (sweep->counts_only)
                sweep->children += plan_count(sweep->tears[depth], &pause->op, 0, pause->op.len);
            else
                cut_operation(sweep, 0, pause->op.len, pause->fault.call_erases, counted);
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
    struct memo *memo = level->open = sweep->skips ? new_memo(level, counted) : NULL;
    bool watched = memo && memo->witness;

    begin_cut(sweep);
    device_strike(device, &level->pause, &sweep->cut, &sweep->cut.points[depth - 1]);
    if (watched)
        sim_witness_begin(memo->witness, device->sim, &level->pause.op);

    size_t mark = depth < sweep->depth ? device_mark(device, false) : 0;
    struct ending ending =
        sweep->reference
            ? replay_cut(sweep)
            : checks_after_cut(device, depth - 1, depth < device->subject->scenario->cuts.depth);
    desk->in_cut = false;
    if (memo && is_violation(ending.outcome))
        memo->failure = desk->report.failure;
    if (counted && !resumed)
        count_cut(sweep, &ending, &desk->report.failure, true);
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
static void cut_operation(struct sweep *sweep, uint32_t first, uint32_t end, bool compacts,
                          bool counted)
{
    uint32_t depth = sweep->cut.depth;
    struct level *level = &sweep->levels[depth - 1];
    struct cut_point *point = &sweep->cut.points[depth - 1];
    bool sampled = sweep->band.low > 0 || sweep->band.high < KEY_LIMIT;
    size_t mark = device_mark(sweep->device, false);
    uint32_t bytes[TEAR_COUNT];

    for (uint8_t tear = 0; tear < TEAR_COUNT; tear++)
        bytes[tear] = sweep->tears[depth - 1] >> tear & 1 ? plan_tear_bytes(tear, &level->pause.op) : 0;
    level->used = 0;
    for (point->byte = first; point->byte < end; point->byte++) {
        for (point->tear = 0; point->tear < TEAR_COUNT; point->tear++) {
            if (point->byte >= bytes[point->tear])
                continue;

            uint64_t key = sampled ? plan_key(sweep->plan, &sweep->cut, &level->pause.op, compacts) : 0;
            bool counts = counted || key >= sweep->band.low;
            if (key >= sweep->band.high || (!counts && depth == sweep->depth) || is_settled(sweep))
                continue;
            if (must_stop(sweep))
                return;

            struct memo *memo = level->pause.op.len > 0 ? find_memo(sweep, level, counts) : NULL;
            if (memo) {
                count_like(sweep, memo);
            } else {
                run_cut(sweep, level, counts);
                device_rewind(sweep->device, mark);
            }
        }
    }
}

static void sweep_power(struct sweep *sweep)
{
    const struct unit *unit = sweep->unit;
    const struct trace *trace = sweep->plan->trace;
    const struct operation *traced =
        unit->operation == CUT_AT_END ? NULL : &trace->operations[unit->operation];
    struct sim_op planned = plan_operation(sweep->plan, unit->operation);
    struct pause *pause = &sweep->levels[0].pause;

    if (!walk_to(sweep, traced ? traced->step : trace->steps))
        return;
    if (faults_reach(sweep->device, pause, unit->operation) != RUN_PAUSED ||
        pause->op.kind != planned.kind || pause->op.addr != planned.addr ||
        pause->op.len != planned.len) {
        sweep->diverged = true;
        return;
    }
    if (sweep->skips)
        sim_trap_mapped(sweep->device->sim);
    sweep->cut =
        (struct cut){.kind = CUT_POWER, .depth = 1, .points = {{.operation = unit->operation}}};
    cut_operation(sweep, unit->first, unit->end, traced && traced->compacts, false);
}

/* ---- The other faults ---- */

static bool is_wanted(struct sweep *sweep)
{
    uint64_t key = plan_key(sweep->plan, &sweep->cut, NULL, false);

    return key >= sweep->band.low && key < sweep->band.high && !must_stop(sweep);
}

static void run_other_fault(struct sweep *sweep)
{
    struct ending ending = {0};

    if (is_settled(sweep))
        return;
    begin_cut(sweep);
    if (sweep->reference)
        ending = replay_cut(sweep);
    else if (sweep->cut.kind == CUT_ERROR)
        sweep->diverged |= !faults_error(sweep->device, &sweep->levels[0].pause, &sweep->cut, &ending);
    else
        sweep->diverged |= !faults_rot(sweep->device, &sweep->cut, &ending);
    sweep->desk->in_cut = false;
    count_cut(sweep, &ending, &sweep->desk->report.failure, true);
}

static void sweep_errors(struct sweep *sweep)
{
    uint32_t operation = sweep->unit->operation;
    struct cut_point points[TEAR_COUNT + 1];

    for (size_t i = 0, count = plan_errors(sweep->plan, operation, points); i < count; i++) {
        sweep->cut = (struct cut){.kind = CUT_ERROR, .depth = 1, .points = {points[i]}};
        if (is_wanted(sweep) && walk_to(sweep, sweep->plan->trace->operations[operation].step))
            run_other_fault(sweep);
    }
}

static void sweep_rot(struct sweep *sweep)
{
    struct cut *cut = &sweep->cut;

    for (uint32_t trial = sweep->unit->first; trial < sweep->unit->end; trial++) {
        *cut = plan_rot(sweep->plan, trial);
        if (!is_wanted(sweep) || !walk_to(sweep, cut->rot.call + UINT64_C(1)))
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
    for (; number < sweep->unit->end && !is_violation(ending.outcome) && !must_stop(sweep); number++) {
        sweep->cut = (struct cut){.kind = CUT_SOAK, .soak = {first, number}};
        begin_cut(sweep);

        bool made = soak_cut(&soak, number, &ending);
        sweep->desk->in_cut = false;
        if (!made)
            break;
        sweep->cut.points[0].tear = soak.tear;
        if (number >= counted)
            count_cut(sweep, &ending, &sweep->desk->report.failure, true);
    }
    return number;
}

static void sweep_soak(struct sweep *sweep)
{
    struct desk *desk = sweep->desk;
    uint32_t first = 0, counted = 0;

    if (desk->resume != RESUME_NONE) {
        sweep->cut = desk->death.cut;
        counted = sweep->cut.soak.number;
        first = is_settled(sweep) ? counted + 1 : sweep->cut.soak.first;
    }
    for (uint32_t next; first < sweep->unit->end && !must_stop(sweep); first = next)
        if ((next = live_once(sweep, first, counted)) == first)
            return;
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
    if (plan_count_band(sweep->plan, unit, (struct band){leads_deeper ? 0 : band.low, band.high}) > 0)
        sweeps[unit->phase](sweep);
    /* The cut that killed the last worker must have come up again. */
    sweep->diverged |= sweep->desk->resume != RESUME_NONE;
}
