#include "harness/engine/work.h"

enum {
    DEAD_AFTER = 256,     /* failures in a row that end a worn-out store's workload */
    PEEK_INTERVAL = 1024, /* changes between two readings of everything, at least */
    FULL_RUNS_TRIED = 64  /* runs of BO_FULL in which a removal is tried; after that, one in so many */
};

static void note_room(struct device *device, const struct request *request)
{
    struct room *room = &device->subject->room;
    struct load load = model_load(&device->model);

    if (load.count > room->peak.count)
        room->peak.count = load.count;
    if (load.bytes > room->peak.bytes)
        room->peak.bytes = load.bytes;
    if (request->user_bytes > room->largest)
        room->largest = request->user_bytes;
}

static enum answer make_change(struct device *device, const struct request *request)
{
    enum answer answer = call_change(device, request);

    if (device->surveying && answer == ANSWER_DONE)
        note_room(device, request);
    return answer;
}

/* Makes `device->own` a removal of something that the store holds. False if there can be none. */
static bool choose_removal(struct device *device)
{
    uint32_t slot = device->subject->rules.slots;

    while (slot > 0 && !model_value(&device->model, slot - 1)->present)
        slot--;
    return request_removal(&device->own, device->subject, slot > 0 ? slot - 1 : NO_SLOT);
}

/* Whether a full store may refuse this call. */
static bool may_need_room(const struct request *request)
{
    return request->adds || !verb_is_change(request->deed.verb);
}

/* ---- The workload's own calls ---- */

static void try_full_store(struct device *device)
{
    uint32_t run = device->now.full_runs++;

    if (run >= FULL_RUNS_TRIED && run % FULL_RUNS_TRIED != 0)
        return;

    size_t mark = call_begin_unseen(device);
    call_read_all(device);
    if (model_load(&device->model).count > 0 && choose_removal(device)) {
        if (call_change(device, &device->own) == ANSWER_REFUSED)
            call_refused(device);
        call_read_all(device);
    }
    device_release(device, mark);
}

static void work_change(struct device *device, const struct request *request)
{
    struct standing *now = &device->now;
    enum answer answer = make_change(device, request);

    if (answer == ANSWER_REFUSED) {
        if (device->status != BO_FULL || !device->subject->scenario->store.fills ||
            !may_need_room(request))
            call_refused(device);
        if (!now->full)
            try_full_store(device);
    }
    if (answer == ANSWER_FAILED) {
        /* Only a boot shows whether it happened, and doubts must not pile up. */
        call_reboot(device);
        call_peek_all(device);
    }
    if (request->adds) {
        now->full = answer == ANSWER_REFUSED;
        now->failures = answer == ANSWER_FAILED ? now->failures + 1 : 0;
    }
}

/* Often enough to catch what a later change would hide, and to keep a queue's model short. */
static bool peek_is_due(const struct device *device)
{
    const struct model_rules *rules = &device->subject->rules;

    return device->now.unread >= PEEK_INTERVAL &&
           device->now.unread >= 32 * (uint64_t)rules->slots + 4 * device->now.last_count;
}

void work_call(struct device *device, const struct change *change)
{
    struct standing *now = &device->now;

    request_fill(&device->step, device->subject, change, 0);
    if (change->verb == VERB_REBOOT) {
        call_reboot(device);
        call_peek_all(device);
    } else if (change->verb == VERB_GET || change->verb == VERB_WALK) {
        call_read(device, &device->step);
    } else {
        work_change(device, &device->step);
    }
    now->calls++;
    now->changes += verb_is_change(change->verb);
    if (peek_is_due(device))
        call_peek_all(device);
}

bool work_is_dead(const struct device *device)
{
    return device->now.failures >= DEAD_AFTER;
}

bool work_step(struct device *device)
{
    struct change change;

    if (device->now.steps == 0) {
        call_mount(device);
        call_peek_all(device);
    } else if (!work_is_dead(device) && workload_next(&device->now.cursor, &change)) {
        work_call(device, &change);
    } else {
        return false;
    }
    device->now.steps++;
    return true;
}

/* ---- The harness's changes ---- */

/* What is left of `room` if each fault has cost a page. One fault leaves at least a quarter. */
static uint64_t after_faults(const struct device *device, uint64_t room)
{
    uint64_t wasted = device->now.faults * (uint64_t)device->subject->scenario->flash.largest_page;
    uint64_t least = device->now.faults <= 1 ? room / 4 : 0;

    return room > wasted + least ? room - wasted : least;
}

/* Whether a store that never wins back its room may have run out of it by now. */
static bool is_spent(const struct device *device, const struct request *request)
{
    return device->now.weight + request->user_bytes >=
           after_faults(device, device->subject->room.lifetime);
}

static bool has_room(const struct device *device, const struct request *request)
{
    const struct subject *subject = device->subject;
    struct load load = model_load_after(&device->model, &request->deed), peak = subject->room.peak;

    if (subject->rules.kind == BO_MODEL_MAP)
        return load.count <= peak.count && load.bytes <= peak.bytes;
    return subject->rules.kind == BO_MODEL_STEPS || subject->rules.overwrites ||
           weight_of(load) <= after_faults(device, weight_of(peak));
}

static void housekeep(struct device *device, enum verb verb)
{
    if (call_verb(device, verb) == ANSWER_REFUSED && device->status != BO_FULL)
        call_refused(device);
}

/* Tries again after the store's housekeeping. Any refusal that it returns is BO_FULL. */
static enum answer try_again(struct device *device, const struct request *request)
{
    if (device->subject->rules.syncs)
        housekeep(device, VERB_SYNC);
    if (device->subject->plugin->adapter.maintain)
        housekeep(device, VERB_MAINTAIN);

    enum answer answer = make_change(device, request);
    if (answer == ANSWER_REFUSED && device->status != BO_FULL)
        call_refused(device);
    return answer;
}

/* Takes things out until the store accepts `request`. */
static bool make_room(struct device *device, const struct request *request, bool spent)
{
    const struct subject *subject = device->subject;
    uint64_t tries = model_load(&device->model).count + subject->scenario->flash.pages;
    struct call refused = device->report->failure.call;

    call_read_all(device);
    for (uint64_t i = 0; i < tries && choose_removal(device); i++) {
        enum answer answer = call_change(device, &device->own);
        if (answer == ANSWER_REFUSED && (device->status != BO_FULL || subject->scenario->store.fills))
            call_refused(device);
        if (answer == ANSWER_DONE)
            answer = try_again(device, request);
        else
            return false;
        if (answer != ANSWER_REFUSED)
            return answer == ANSWER_DONE;
    }
    call_read_all(device);
    if (spent || request->user_bytes > subject->room.largest || model_load(&device->model).count > 0 ||
        !request_removal(&device->own, subject, 0))
        return false;
    device->report->failure.call = refused;
    device->status = BO_FULL;
    call_refused(device);
}

static bool follow_full_store(struct device *device, const struct request *request)
{
    struct subject *subject = device->subject;
    bool fills = subject->scenario->store.fills;
    enum answer answer = try_again(device, request);

    if (answer != ANSWER_REFUSED)
        return answer == ANSWER_DONE;
    if (device->surveying) {
        subject->room.lifetime = device->now.weight;
        return false;
    }

    bool spent = is_spent(device, request);
    if (device->model.rotten || (fills && !verb_is_change(request->deed.verb)))
        return fills;
    if (!may_need_room(request) && (fills || !spent))
        call_refused(device);
    if (!fills && !spent && has_room(device, request))
        call_refused(device);
    return request->adds && !model_in_doubt(&device->model) && make_room(device, request, spent);
}

bool work_follow(struct device *device, const struct request *request)
{
    enum answer answer = make_change(device, request);

    if (answer != ANSWER_REFUSED)
        return answer == ANSWER_DONE;
    if (device->status == BO_FULL)
        return follow_full_store(device, request);
    /* A steps store may have only so many steps. */
    if (request->deed.verb == VERB_STEP &&
        (device->status == BO_INVALID || device->status == BO_NOT_FOUND) &&
        model_steps(&device->model) >= device->subject->room.peak.count)
        return false;
    call_refused(device);
}

void work_commit(struct device *device)
{
    static const struct request sync = {.deed = {.verb = VERB_SYNC}};

    if (device->subject->rules.syncs)
        work_follow(device, &sync);
}
