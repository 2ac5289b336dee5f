#include "harness/engine/soak.h"

#include "harness/engine/faults.h"
#include "harness/engine/work.h"

enum {
    PERIOD = 600,
    CALM = 200, /* cuts at the start of each period that are not in its long storm */
    SHORT_PERIOD = 40,
    SHORT_CALM = 32,
    MOST_BETWEEN = 32,  /* operations between two cuts of a calm */
    MOST_REFUSALS = 64, /* in a row, before a life is over */
    MOST_IDLE = 4096    /* calls, beyond a whole pass, in which the store writes nothing */
};

enum { STREAM_PLACE = 0x736F616B, STREAM_TEAR };

/* Looks ahead for a call to strike, and notes its operations. */
struct scout {
    bool wants_erase;
    uint64_t calls_left;
    uint64_t first, end;
};

/* True once the scout has found its call. */
static bool note_call(struct scout *scout, const struct device *device, uint64_t operations_before,
                      uint64_t erases_before)
{
    if (!scout)
        return false;
    if (device->now.operations > operations_before) {
        scout->first = operations_before;
        scout->end = device->now.operations;
        if (!scout->wants_erase || device->counters->erases > erases_before)
            return true;
    }
    return scout->calls_left-- == 0;
}

/* False if the store fairly refused it. */
static bool live_call(struct device *device, const struct change *change)
{
    bool taken = true;

    request_fill(&device->step, device->subject, change, 0);
    if (change->verb == VERB_REBOOT) {
        call_reboot(device);
        call_read_all(device);
    } else if (change->verb == VERB_GET || change->verb == VERB_WALK) {
        call_read(device, &device->step);
    } else {
        taken = work_follow(device, &device->step);
    }
    /* Worn flash leaves a change in doubt, and doubts must not pile up. */
    if (!taken && model_in_doubt(&device->model)) {
        call_reboot(device);
        call_read_all(device);
    }
    device->now.calls++;
    device->now.changes += verb_is_change(change->verb);
    return taken;
}

/* Boots and works until the device pauses, the scout is satisfied, or the store writes no more. */
static void live(struct device *device, void *context)
{
    struct scout *scout = context;
    struct standing *now = &device->now;
    uint64_t operations = now->operations, erases = device->counters->erases, idle = 0;
    uint32_t refusals = 0;
    struct change change;

    device_begin_check(device, CHECK_WORKLOAD);
    call_mount(device);
    call_read_all(device);
    while (!note_call(scout, device, operations, erases)) {
        idle = now->operations == operations ? idle + 1 : 0;
        operations = now->operations;
        erases = device->counters->erases;
        if (idle > device->subject->calls + MOST_IDLE || refusals > MOST_REFUSALS ||
            !workload_next_endless(&now->cursor, &change))
            return;
        if (!live_call(device, &change))
            refusals++;
        else if (device->step.adds)
            refusals = 0;
    }
}

static struct scout look_ahead(struct device *device, bool wants_erase)
{
    struct scout scout = {.wants_erase = wants_erase,
                          .calls_left = device->subject->scenario->flash.largest_page};
    engine_observer *observer = device->observer;
    size_t mark = device_mark(device, false);

    device->observer = NULL;
    /* The life itself is to come upon a violation, so it must not be cut before that. */
    if (device_run(device, live, &scout) == RUN_FAILED)
        scout.end = (scout.first = device->now.operations) + 1;
    device->observer = observer;
    device_release(device, mark);
    return scout;
}

static bool is_in_storm(uint32_t number)
{
    return number % PERIOD >= CALM || number % PERIOD % SHORT_PERIOD >= SHORT_CALM;
}

/* A long storm keeps to one place, so the recovery starts over hundreds of times and never ends. */
static uint64_t place_in_storm(uint32_t number, uint64_t count, struct rng *rng)
{
    const uint64_t places[] = {count / 2, 1, count - 1, rng_below(rng, count), 2, 0};
    uint64_t place = places[number % PERIOD >= CALM ? number / PERIOD % COUNT_OF(places) : 3];

    return place < count ? place : count - 1;
}

static uint64_t choose_operation(const struct soak *soak, uint32_t number)
{
    struct rng rng = rng_seeded(soak->device->subject->scenario->workload.seed + STREAM_PLACE, number);
    bool storm = is_in_storm(number) && number != soak->first;

    if (!storm && number != soak->first && !is_in_storm(number + 1) && rng_below(&rng, 8) != 0)
        return rng_below(&rng, MOST_BETWEEN);

    struct scout scout = look_ahead(soak->device, !storm);
    uint64_t count = scout.end - scout.first;
    if (count == 0)
        return 0;
    if (storm)
        return scout.first + place_in_storm(number, count, &rng);
    /* A long storm needs work left to restart: it begins in the middle of the compaction. */
    return scout.first + ((number + 1) % PERIOD == CALM ? count / 2 : rng_below(&rng, count));
}

/* Lives on up to the operation that cut `number` is to strike. False for a violation. */
static bool live_until(struct soak *soak, uint32_t number)
{
    struct device *device = soak->device;

    device->now.operations = 0;
    device->pause = soak->pause;
    device->now.stop_at = choose_operation(soak, number);

    enum run_end end = device_run(device, live, NULL);
    soak->over = end != RUN_PAUSED;
    if (end == RUN_PAUSED)
        faults_power_off(device, soak->pause, true);
    return end != RUN_FAILED;
}

static struct cut_point choose_tear(const struct soak *soak, uint32_t number)
{
    const struct scenario *scenario = soak->device->subject->scenario;
    const struct sim_op *op = &soak->pause->op;
    struct rng rng = rng_seeded(scenario->workload.seed + STREAM_TEAR, number);
    struct cut_point point = {.tear = TEAR_WHOLE};
    uint64_t choices = 0;

    for (uint8_t tear = 0; tear < (uint8_t)TEAR_COUNT; tear++)
        if (scenario->cuts.tears >> tear & 1 && sim_tear_cuts((enum bo_tear)tear, op) > 0 &&
            rng_below(&rng, ++choices) == 0)
            point.tear = tear;

    uint32_t bytes = sim_tear_cuts((enum bo_tear)point.tear, op);
    const uint32_t picks[] = {0, bytes - 1};
    uint64_t pick = rng_below(&rng, 8);
    point.byte = pick < COUNT_OF(picks) ? picks[pick] : (uint32_t)rng_below(&rng, bytes);
    return point;
}

static bool check_cut(struct device *device, void *context)
{
    struct ending *ending = context;

    *ending = checks_after_cut(device, 0, false);
    return !is_violation(ending->outcome);
}

bool soak_cut(struct soak *soak, uint32_t number, struct ending *ending)
{
    struct device *device = soak->device;
    struct failure *failure = &device->report->failure;

    *ending = (struct ending){0};
    failure->cut = (struct cut){.kind = CUT_SOAK, .soak = {soak->first, number}};
    if (number == soak->first && !live_until(soak, number)) {
        ending->outcome = failure->kind;
        return true;
    }
    if (soak->over)
        return false;

    struct cut_point point = choose_tear(soak, number);
    soak->tear = point.tear;
    device_strike(device, soak->pause, &failure->cut, &point);
    if (device_side_trip(device, false, check_cut, ending) && !live_until(soak, number + 1))
        ending->outcome = failure->kind;
    return true;
}
