#include "harness/results/measures.h"

#include "harness/scenario/scenario.h"

#include <stdlib.h>
#include <string.h>

/* When the continuation stops. docs/endurance.md gives the reasons. */
enum {
    EVEN_GAP = 2,        /* pages whose erases differ by no more than this wear evenly */
    EVEN_ERASES = 24,    /* of steady state, before an even rate counts as settled */
    UNEVEN_ERASES = 750, /* the same for uneven wear, which a store may yet level */
    IDLE_CALLS = 100000, /* without a write, after which the store is taken to have ceased */
    CALL_WORK = 256,     /* a call counts as this many bytes of flash traffic */
};
static const double settled_drift = 0.01;
static const uint64_t work_to_refine = UINT64_C(512) << 20; /* once there is a rate */
static const uint64_t work_to_find = UINT64_C(4096) << 20;  /* while there is none */

struct meter {
    const struct scenario *scenario;
    struct measures measures;
    size_t verb_capacity;

    struct usage total;
    uint32_t *erases; /* of each page */
    struct trend trend;
    uint32_t judged_erases; /* the worst page's, when the trend was last looked at */
    bool enough;            /* the projection is made */

    bool counting; /* the workload's own figures are still open */
    bool inside;   /* between meter_begin and meter_end */
    enum meter_activity activity;
    const char *verb;
    struct usage at_begin;

    bool continuing;
    bool hurried;
    struct usage at_continuation;
    uint64_t duty_boots; /* made so far, beyond the workload's own */
    uint64_t work;
    uint64_t idle_calls;
    bool after_idle_boot; /* the last call was a boot that wrote nothing, at this cost: */
    struct flash_cost idle_boot;
};

struct meter *meter_new(const struct scenario *scenario)
{
    struct meter *meter = xcalloc(1, sizeof *meter);
    meter->scenario = scenario;
    meter->counting = true;
    meter->erases = xcalloc(scenario->flash.pages, sizeof *meter->erases);
    meter->measures.pages = xcalloc(scenario->flash.pages, sizeof *meter->measures.pages);
    history_init(&meter->measures.history, scenario->flash.pages);
    return meter;
}

void meter_free(struct meter *meter)
{
    if (meter == NULL)
        return;
    for (size_t i = 0; i < meter->measures.verb_count; i++)
        free(meter->measures.verbs[i].ns);
    free(meter->measures.verbs);
    free(meter->measures.pages);
    free(meter->erases);
    free(meter);
}

static void close_workload(struct meter *meter)
{
    meter->counting = false;
    meter->measures.usage = meter->total;
    meter->measures.worst_page_erases = meter->measures.wear.worst_erases;
    history_finish(&meter->measures.history);
}

void meter_begin(struct meter *meter, enum meter_activity activity, const char *verb)
{
    if (activity == METER_LAST_MOUNT && meter->counting && !meter->scenario->until_worn_out)
        close_workload(meter);
    meter->inside = true;
    meter->activity = activity;
    meter->verb = verb;
    meter->at_begin = meter->total;
}

static struct histogram *times_of(struct meter *meter, const char *verb)
{
    struct measures *measures = &meter->measures;
    for (size_t i = 0; i < measures->verb_count; i++)
        if (measures->verbs[i].verb == verb || strcmp(measures->verbs[i].verb, verb) == 0)
            return measures->verbs[i].ns;
    measures->verbs = xgrow(measures->verbs, &meter->verb_capacity, measures->verb_count + 1,
                            sizeof *measures->verbs);
    struct histogram *ns = xcalloc(BASIS_COUNT, sizeof *ns);
    measures->verbs[measures->verb_count++] = (struct verb_times){verb, ns};
    return ns;
}

void meter_end(struct meter *meter, uint32_t changes, uint64_t user_bytes)
{
    const struct flash_cost cost = cost_since(&meter->total.cost, &meter->at_begin.cost);
    const bool idle = meter->total.operations == meter->at_begin.operations;
    const bool boot = meter->activity != METER_CALL;
    meter->inside = false;
    meter->total.changes += changes;
    meter->total.user_bytes += user_bytes;
    meter->work += CALL_WORK + cost.read_bytes + cost.programmed_bytes;
    meter->idle_calls = idle ? meter->idle_calls + 1 : 0;
    meter->after_idle_boot = boot && idle;
    if (boot) {
        meter->total.boots++;
        meter->total.boot_programmed_bytes += cost.programmed_bytes;
        meter->idle_boot = cost;
    }
    if (meter->activity == METER_LAST_MOUNT)
        meter->measures.last_mount = cost;
    if (meter->counting) {
        struct histogram *ns = times_of(meter, meter->verb);
        histogram_add(&ns[BASIS_TYPICAL], cost.typical_ns);
        histogram_add(&ns[BASIS_MAXIMUM], cost.maximum_ns);
        history_advance(&meter->measures.history, meter->total.changes);
    }
}

void meter_read(struct meter *meter, uint64_t bytes)
{
    if (meter->inside)
        cost_read(&meter->total.cost, &meter->scenario->flash, bytes);
}

void meter_program(struct meter *meter, uint32_t address, uint32_t length)
{
    const struct scenario_flash *flash = &meter->scenario->flash;
    if (!meter->inside || length == 0)
        return;
    meter->total.operations++;
    cost_program(&meter->total.cost, flash, address, length);
    while (meter->counting && length > 0) {
        const struct page_place page = page_at(flash, address);
        const uint32_t room = page.size - page.offset;
        const uint32_t part = length < room ? length : room;
        meter->measures.pages[page.index].programmed_bytes += part;
        address += part;
        length -= part;
    }
}

static bool has_duty_boots(const struct scenario *scenario)
{
    return scenario->duty.boots_per_day > 0 && scenario->duty.changes_per_day > 0;
}

static void reach_milestone(struct meter *meter, uint32_t page)
{
    struct wear *wear = &meter->measures.wear;
    wear->worst_page = page;
    wear->worst_erases++;
    trend_add(&meter->trend, &(struct milestone){wear->worst_erases, meter->total});
    /* A run begun without the duty's boots outlives the device, unless that start is a small part. */
    if (wear->worst_erases == meter->scenario->flash.endurance &&
        (meter->scenario->until_worn_out || !has_duty_boots(meter->scenario))) {
        wear->worn_out = true;
        wear->worn_out_changes = meter->total.changes;
    }
}

void meter_erase(struct meter *meter, uint32_t address)
{
    if (!meter->inside)
        return;
    const struct page_place page = page_at(&meter->scenario->flash, address);
    const uint32_t erases = ++meter->erases[page.index];
    meter->total.operations++;
    meter->total.erased_bytes += page.size;
    cost_erase(&meter->total.cost, &meter->scenario->flash, address);
    if (meter->counting) {
        meter->measures.pages[page.index].erases = erases;
        history_erase(&meter->measures.history, page.index, erases);
    }
    if (erases > meter->measures.wear.worst_erases)
        reach_milestone(meter, page.index);
}

/* ---- The continuation ---- */

static bool wears_evenly(const struct meter *meter)
{
    for (uint32_t page = 0; page < meter->scenario->flash.pages; page++)
        if (meter->measures.wear.worst_erases - meter->erases[page] > EVEN_GAP)
            return false;
    return true;
}

static void judge_trend(struct meter *meter)
{
    struct wear *wear = &meter->measures.wear;
    meter->judged_erases = wear->worst_erases;
    wear->steady_known = trend_steady_state(&meter->trend, &wear->steady);
    const uint32_t span = wear->steady.to.erases - wear->steady.from.erases;
    wear->settled = wear->steady_known && wear->steady.drift <= settled_drift &&
                    (span >= UNEVEN_ERASES || (span >= EVEN_ERASES && wears_evenly(meter)));
}

static bool asks_about_life(const struct scenario *scenario)
{
    const struct scenario_limit *limits = scenario->expect.limits;
    return scenario->duty.changes_per_day > 0 || scenario->until_worn_out ||
           limits[LIMIT_MIN_CHANGES_PER_ERASE].given || limits[LIMIT_MAX_WEAR_SPREAD].given ||
           limits[LIMIT_MAX_WRITE_AMPLIFICATION].given || limits[LIMIT_MAX_ERASE_AMPLIFICATION].given;
}

static void start_continuation(struct meter *meter)
{
    meter->continuing = true;
    meter->at_continuation = meter->total;
    meter->work = 0;
    meter->idle_calls = 0;
    /* The workload ran without the duty's boots, so its wear says nothing of the rate with them. */
    if (has_duty_boots(meter->scenario))
        memset(&meter->trend, 0, sizeof meter->trend);
    judge_trend(meter);
}

/* A boot that wrote nothing left the flash as it found it, so the next would do just the same: such
 * boots are counted without being run. */
static bool boot_is_due(struct meter *meter)
{
    const struct scenario_duty duty = meter->scenario->duty;
    if (!has_duty_boots(meter->scenario))
        return false;
    const double changes = (double)(meter->total.changes - meter->at_continuation.changes);
    const uint64_t due = (uint64_t)(changes * duty.boots_per_day / duty.changes_per_day);
    if (due <= meter->duty_boots)
        return false;
    if (!meter->after_idle_boot) {
        meter->duty_boots++;
        return true;
    }
    cost_add(&meter->total.cost, &meter->idle_boot, due - meter->duty_boots);
    meter->total.boots += due - meter->duty_boots;
    meter->duty_boots = due;
    return false;
}

enum meter_wish meter_next(struct meter *meter)
{
    struct wear *wear = &meter->measures.wear;
    if (!asks_about_life(meter->scenario))
        return METER_STOP;
    if (!meter->continuing)
        start_continuation(meter);
    if (!meter->enough) {
        if (meter->judged_erases != wear->worst_erases)
            judge_trend(meter);
        meter->enough =
            wear->settled || meter->work > (wear->steady_known ? work_to_refine : work_to_find);
    }
    wear->ceased = meter->idle_calls >= IDLE_CALLS;
    const bool done = wear->ceased ||
                      (meter->scenario->until_worn_out ? wear->worn_out : meter->enough) ||
                      (wear->worn_out && (wear->steady_known || meter->scenario->flash.wear_out));
    wear->cut_short = !done;
    if (done || meter->hurried)
        return METER_STOP;
    return boot_is_due(meter) ? METER_REBOOT : METER_STEP;
}

void meter_hurry(struct meter *meter)
{
    meter->hurried = true;
}

const struct measures *meter_finish(struct meter *meter)
{
    if (meter->counting)
        close_workload(meter);
    if (!meter->continuing && has_duty_boots(meter->scenario))
        start_continuation(meter);
    if (!meter->enough)
        judge_trend(meter);
    meter->measures.wear.changes = meter->total.changes;
    return &meter->measures;
}
