#include "harness/engine/calls.h"

#include "harness/plugin/guard.h"
#include "harness/plugin/ram.h"
#include "harness/results/meter.h"

#include <string.h>

enum { SMALL_VALUE = 64 };

/* `request` is NULL for a mount, and for the reads that the harness makes itself. */
static void begin_call(struct device *device, const char *verb, const struct request *request)
{
    device->report->failure.call =
        (struct call){.verb = verb, .index = device->now.calls, .change = device->now.changes};
    device->flight = request;
    if (request) {
        struct call *call = &device->report->failure.call;
        enum verb kind = request->deed.verb;
        call->has_key =
            kind == VERB_SET || kind == VERB_GET || kind == VERB_REMOVE || kind == VERB_STEP;
        call->key = kind == VERB_STEP ? (uint32_t)model_steps(&device->model) : request->key;
        call->length = (uint32_t)request->user_bytes;
        call->line = request->position.line;
    }
}

static inline void enter_store(struct device *device)
{
    device->call_writes = 0;
    device->call_erases = 0;
    device->report->pulse++;
    sim_set_budget(device->sim, device->read_budget);
    if (device->observer || device->surveying) {
        device->reads_before = device->counters->reads;
        if (device->observer)
            device_tell(device,
                        &(struct event){.kind = EVENT_CALL, .call = &device->report->failure.call});
    }
    guard_kick();
}

static inline int leave_store(struct device *device, int status)
{
    guard_kick();
    device->status = status;
    if (device->surveying) {
        uint64_t calls = device->counters->reads - device->reads_before + device->call_writes;
        if (calls > device->subject->room.busiest_call)
            device->subject->room.busiest_call = calls;
    }
    if (device->observer)
        device_tell(device, &(struct event){.kind = EVENT_RETURN,
                                            .call = &device->report->failure.call,
                                            .status = status});
    return status;
}

static uint64_t start_meter(struct device *device, enum meter_activity activity, const char *verb)
{
    if (device->now.meter)
        meter_begin(device->now.meter, activity, verb);
    return device->counters->read_bytes;
}

static void stop_meter(struct device *device, uint64_t read_before, const struct request *request)
{
    if (!device->now.meter)
        return;
    meter_read(device->now.meter, device->counters->read_bytes - read_before);
    meter_end(device->now.meter, request && verb_is_change(request->deed.verb),
              request ? request->user_bytes : 0);
}

static void power_on(struct device *device)
{
    ram_reset();
    bo_sim_power_on(device->sim);
    if (device->observer)
        device_tell(device, &(struct event){.kind = EVENT_BOOT});
}

void call_mount(struct device *device)
{
    const struct plugin *plugin = device->subject->plugin;
    uint64_t read_before =
        start_meter(device, device->now.last_mount ? METER_LAST_MOUNT : METER_MOUNT, "mount");

    power_on(device);
    begin_call(device, "mount", NULL);
    enter_store(device);
    device->now.mounted = leave_store(device, plugin->adapter.mount(plugin->host)) == BO_OK;
    stop_meter(device, read_before, NULL);
    if (device->struck)
        device_pause();
    if (!device->now.mounted)
        device_fail(device, OUTCOME_UNMOUNTABLE, SYMPTOM_STATUS);
}

void call_reboot(struct device *device)
{
    model_power_off(&device->model, NULL);
    call_mount(device);
}

/* ---- Reading ---- */

/* A length that no value has is not trusted with a read of that many bytes. */
static inline void take_found(const struct device *device, struct sample *sample, const void *data,
                              uint32_t length)
{
    bool trusted = length <= device->subject->longest_value || length <= SAMPLE_BYTES;

    sample_take(sample, data, trusted ? length : SAMPLE_BYTES);
    sample->length = length;
}

static void start_contents(struct device *device, uint32_t first, size_t count)
{
    struct contents *contents = &device->contents;

    if (count > device->contents_capacity)
        contents->items =
            xgrow(contents->items, &device->contents_capacity, count, sizeof *contents->items);
    contents->first = first;
    contents->count = count;
    contents->status = BO_OK;
    /* More entries than were ever pushed are wrong however many follow. */
    device->contents_limit = device->model.remembered + 2;
}

static void visit(void *context, const void *data, uint32_t length)
{
    struct device *device = context;
    struct contents *contents = &device->contents;

    if (contents->count == device->contents_limit)
        return;
    if (contents->count == device->contents_capacity)
        contents->items = xgrow(contents->items, &device->contents_capacity, contents->count + 1,
                                sizeof *contents->items);
    take_found(device, &contents->items[contents->count], data, length);
    contents->count++;
}

static void read_key(struct device *device, uint32_t slot)
{
    const struct subject *subject = device->subject;
    struct contents *contents = &device->contents;
    struct sample *item = &contents->items[slot - contents->first];
    uint32_t capacity = subject->longest_value + 1, length = 0;

    /* A fixed size compiles to a few stores. */
    memset(device->buffer, 0, SMALL_VALUE);
    if (device->buffer_used > SMALL_VALUE)
        memset(device->buffer, 0, device->buffer_used);
    device->buffer_used = capacity;
    device->report->failure.call.key = subject->keys[slot];
    device->report->failure.call.has_key = true;
    enter_store(device);

    int status = leave_store(
        device, subject->plugin->adapter.get(subject->keys[slot], device->buffer, capacity, &length));
    if (status == BO_OK) {
        take_found(device, item, device->buffer, length);
        device->buffer_used = length < capacity ? length : capacity;
        return;
    }
    *item = (struct sample){0};
    if (status != BO_NOT_FOUND && !(status == BO_INVALID && subject->unnamed[slot]) &&
        contents->status == BO_OK) {
        contents->status = status;
        contents->failed_slot = slot;
    }
}

static void walk(struct device *device)
{
    enter_store(device);

    int status = leave_store(device, device->subject->plugin->adapter.walk(visit, device));
    if (status != BO_NOT_FOUND || device->contents.count > 0)
        device->contents.status = status;
}

static bool holds(void *context, uint32_t steps)
{
    struct device *device = context;

    begin_call(device, "holds", NULL);
    device->report->failure.call.key = steps;
    device->report->failure.call.has_key = true;
    enter_store(device);
    return leave_store(device, device->subject->plugin->adapter.holds(steps)) == BO_OK;
}

static void gather(struct device *device, bool unknown_contents)
{
    const struct subject *subject = device->subject;

    start_contents(device, 0, subject->rules.slots);
    if (unknown_contents)
        device->contents_limit = subject->scenario->flash.size;
    device->contents.holds = holds;
    device->contents.context = device;
    begin_call(device, subject->rules.kind == BO_MODEL_MAP ? "get" : "walk", NULL);
    for (uint32_t slot = 0; slot < subject->rules.slots; slot++)
        read_key(device, slot);
    if (subject->rules.kind == BO_MODEL_QUEUE)
        walk(device);
}

/* Whether the contents would be fair had the first boot after the fault chosen otherwise. */
static bool has_flipped(struct device *device)
{
    const struct standing *now = &device->now;
    struct model *shadow = &device->shadow;
    struct mismatch ignored;

    if (!now->at_fault || (device->subject->rules.kind == BO_MODEL_STEPS && now->deed_count > 0))
        return false;
    model_copy(shadow, now->at_fault);
    model_doubt(shadow, &(struct deed){.verb = VERB_GET});
    for (size_t i = 0; i < now->deed_count; i++)
        model_apply(shadow, &device->deeds[i]);
    return model_judge(shadow, &device->contents, &ignored) &&
           (shadow->landed != now->landed || device->subject->rules.syncs);
}

static _Noreturn void fail_contents(struct device *device, bool may_flip)
{
    struct failure *failure = &device->report->failure;
    struct mismatch *mismatch = &failure->mismatch;
    enum outcome kind = mismatch->kind < MISMATCH_FOREIGN ? OUTCOME_LOST : OUTCOME_CORRUPT;

    if (device->subject->rules.kind == BO_MODEL_MAP)
        failure->call.key = mismatch->where = device->subject->keys[mismatch->where];
    if (may_flip && has_flipped(device)) {
        kind = OUTCOME_FLIP;
        mismatch->kind =
            device->shadow.landed > device->now.landed ? MISMATCH_APPEARED : MISMATCH_VANISHED;
    }
    device_fail(device, kind, SYMPTOM_CONTENTS);
}

static void note_read(struct device *device)
{
    device->now.unread = 0;
    device->now.last_count = device->subject->rules.kind == BO_MODEL_STEPS
                                 ? model_steps(&device->model) / 16
                                 : device->contents.count;
}

void call_read_all(struct device *device)
{
    gather(device, false);
    if (!model_judge(&device->model, &device->contents, &device->report->failure.mismatch))
        fail_contents(device, true);
    note_read(device);
    if (device->observer)
        device_tell(device,
                    &(struct event){.kind = EVENT_VERIFIED,
                                    .outcome = device->model.landed > 0 ? OUTCOME_NEW : OUTCOME_OLD});
}

size_t call_begin_unseen(struct device *device)
{
    size_t mark = device_mark(device, true);

    device->now.tap.see = NULL;
    device->now.meter = NULL;
    device->now.stop_at = NO_STOP;
    return mark;
}

static void end_unseen(struct device *device, size_t mark)
{
    model_copy(&device->marks[mark].model, &device->model);
    device_release(device, mark);
    note_read(device);
}

void call_peek_all(struct device *device)
{
    size_t mark = call_begin_unseen(device);

    call_read_all(device);
    end_unseen(device, mark);
}

void call_read(struct device *device, const struct request *request)
{
    bool get = request->deed.verb == VERB_GET;
    uint64_t read_before = start_meter(device, METER_CALL, verb_names[request->deed.verb]);

    start_contents(device, request->deed.slot, get);
    begin_call(device, verb_names[request->deed.verb], request);
    if (get)
        read_key(device, request->deed.slot);
    else
        walk(device);
    stop_meter(device, read_before, request);
    if (!(device->struck && device->contents.status != BO_OK) &&
        !model_judge(&device->model, &device->contents, &device->report->failure.mismatch))
        fail_contents(device, false);
    if (device->struck)
        device_pause();
}

/* ---- Changing ---- */

static int dispatch(struct device *device, const struct request *request)
{
    const struct bo_adapter *adapter = &device->subject->plugin->adapter;
    const struct bo_extras *extras = &device->subject->plugin->extras;
    const struct deed *deed = &request->deed;
    uint32_t length = deed->value.length;

    switch (deed->verb) {
    case VERB_SET:
        if (deed->parent != NO_SLOT)
            return extras->set_child(request->key, request->parent, request->bytes, length);
        return (deed->immortal ? extras->set_immortal : adapter->set)(request->key, request->bytes,
                                                                      length);
    case VERB_REMOVE:
        return adapter->remove(request->key);
    case VERB_BATCH:
        return extras->batch(request->edits, deed->count);
    case VERB_QUEUED:
        return extras->queued(request->edits, deed->count);
    case VERB_CLEAR:
        return extras->clear();
    case VERB_PUSH:
        return (request->reserve ? extras->push_reserve : adapter->push)(request->bytes, length);
    case VERB_POP:
        return adapter->pop();
    case VERB_ROTATE:
        return extras->rotate();
    case VERB_ABANDON:
        return extras->abandon(request->bytes, length);
    case VERB_DRAIN:
        return extras->drain(deed->count, visit, device);
    case VERB_RELAY:
        return extras->relay(request->bytes, length, visit, device);
    case VERB_STEP:
        return adapter->step(device->report->failure.call.key);
    case VERB_SYNC:
        return adapter->sync ? adapter->sync() : BO_OK;
    default:
        return adapter->maintain ? adapter->maintain() : BO_OK;
    }
}

static bool hands_over(const struct deed *deed)
{
    return deed->verb == VERB_DRAIN || deed->verb == VERB_RELAY;
}

struct deed call_unfinished(const struct device *device)
{
    struct deed deed = device->flight->deed;

    /* An entry may go only once it has been handed over. */
    if (hands_over(&deed) && device->contents.count < deed.count)
        deed.count = (uint32_t)device->contents.count;
    return deed;
}

static void accept_change(struct device *device, const struct request *request)
{
    struct standing *now = &device->now;

    if (hands_over(&request->deed) &&
        !model_judge_handed(&device->model, &request->deed, &device->contents,
                            &device->report->failure.mismatch))
        fail_contents(device, false);
    model_apply(&device->model, &request->deed);
    if (now->at_fault) {
        if (now->deed_count == device->deed_capacity)
            device->deeds = xgrow(device->deeds, &device->deed_capacity, now->deed_count + 1,
                                  sizeof *device->deeds);
        device->deeds[now->deed_count++] = request->deed;
    }
    if (request->deed.verb < VERB_REBOOT) {
        now->weight += request->user_bytes + 1;
        now->changes_after++;
        now->unread += request->adds;
    }
}

/* Queued edits happen one by one, so a refusal leaves the first ones done. Reading shows how many. */
static void settle_refused_edits(struct device *device, const struct request *request)
{
    struct call call = device->report->failure.call;
    int status = device->status;

    model_doubt(&device->model, &request->deed);
    device->now.at_fault = NULL;
    call_peek_all(device);
    model_resolve(&device->model, &device->contents);
    device->report->failure.call = call;
    device->status = status;
}

enum answer call_change(struct device *device, const struct request *request)
{
    const char *verb = verb_names[request->deed.verb];
    uint64_t read_before = start_meter(device, METER_CALL, verb);
    enum answer answer = ANSWER_DONE;

    if (hands_over(&request->deed))
        start_contents(device, 0, 0);
    begin_call(device, verb, request);
    enter_store(device);

    int status = leave_store(device, dispatch(device, request));
    stop_meter(device, read_before, request);
    if (status == BO_OK) {
        accept_change(device, request);
    } else if (status == BO_NOT_FOUND && !device->struck &&
               model_may_lack(&device->model, &request->deed)) {
        /* A fair answer, and nothing has changed. */
    } else if (device->struck || device_is_worn(device)) {
        struct deed deed = call_unfinished(device);
        model_doubt(&device->model, &deed);
        device->now.doubts_addition = request->adds;
        device->now.at_fault = NULL;
        answer = ANSWER_FAILED;
    } else {
        if (status == BO_FULL && request->deed.verb == VERB_QUEUED)
            settle_refused_edits(device, request);
        answer = ANSWER_REFUSED;
    }
    if (device->struck)
        device_pause();
    return answer;
}

enum answer call_verb(struct device *device, enum verb verb)
{
    request_fill(&device->own, device->subject, &(struct change){.verb = verb}, 0);
    return call_change(device, &device->own);
}

void call_refused(struct device *device)
{
    struct call call = device->report->failure.call;
    int status = device->status;

    /* If what it could not find is gone, that is the better verdict. */
    if (status == BO_NOT_FOUND)
        call_read_all(device);
    device->report->failure.call = call;
    device->status = status;
    device_fail(device, OUTCOME_STUCK, SYMPTOM_STATUS);
}

/* ---- The factory ---- */

static bool adopt_image(struct device *device)
{
    size_t mark = call_begin_unseen(device);

    call_mount(device);
    gather(device, true);
    if (!model_adopt(&device->model, &device->contents))
        return false;
    /* The image must at least agree with itself, on this boot and on the next. */
    call_read_all(device);
    call_reboot(device);
    call_read_all(device);
    end_unseen(device, mark);
    return true;
}

bool call_factory(struct device *device)
{
    struct subject *subject = device->subject;
    const struct plugin *plugin = subject->plugin;

    ram_reset();
    begin_call(device, "format", NULL);
    guard_kick();
    subject->rules.empty_at_boot = subject->rules.kind == BO_MODEL_QUEUE && plugin->extras.promises &&
                                   (plugin->extras.promises(plugin->host) & BO_EMPTY_AT_BOOT);
    if (subject->scenario->flash.image)
        return adopt_image(device);
    if (plugin->adapter.format) {
        power_on(device);
        enter_store(device);
        if (leave_store(device, plugin->adapter.format(plugin->host)) != BO_OK)
            device_fail(device, OUTCOME_UNMOUNTABLE, SYMPTOM_STATUS);
    }
    device->now.operations = 0;
    return true;
}
