/* Calls that read a store, and the verdict on what they give. */
#include "harness/engine/call_frame.h"

/* A length that no value has is not trusted with a read of that many bytes. */
static inline void take_found(const struct device *device, struct sample *sample, const void *data,
                              uint32_t length)
{
    bool trusted = length <= device->subject->longest_value || length <= SAMPLE_BYTES;

    sample_take(sample, data, trusted ? length : SAMPLE_BYTES);
    sample->length = length;
}

void contents_start(struct device *device, uint32_t first, size_t count)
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

void contents_visit(void *context, const void *data, uint32_t length)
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
    struct value_buffer *buffer = &device->buffer;
    uint32_t length = 0;

    value_buffer_clear(buffer);
    device->report->failure.call.key = subject->keys[slot];
    device->report->failure.call.has_key = true;
    enter_store(device);

    int status = leave_store(device, subject->plugin->adapter.get(subject->keys[slot], buffer->bytes,
                                                                  buffer->capacity, &length));
    if (value_buffer_overran(buffer))
        guard_reject(GUARD_CRASH, "get wrote past the `capacity` of its buffer");
    if (status == BO_OK) {
        take_found(device, item, buffer->bytes, length);
        buffer->used = length < buffer->capacity ? length : buffer->capacity;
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

    int status = leave_store(device, device->subject->plugin->adapter.walk(contents_visit, device));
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

void contents_gather(struct device *device, bool unknown_contents)
{
    const struct subject *subject = device->subject;

    contents_start(device, 0, subject->rules.slots);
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

void contents_fail(struct device *device, bool may_flip)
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
    contents_gather(device, false);
    if (!model_judge(&device->model, &device->contents, &device->report->failure.mismatch))
        contents_fail(device, true);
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

void call_end_unseen(struct device *device, size_t mark)
{
    model_copy(&device->marks[mark].model, &device->model);
    device_release(device, mark);
    note_read(device);
}

void call_peek_all(struct device *device)
{
    size_t mark = call_begin_unseen(device);

    call_read_all(device);
    call_end_unseen(device, mark);
}

void call_read(struct device *device, const struct request *request)
{
    bool get = request->deed.verb == VERB_GET;
    uint64_t read_before = start_meter(device, METER_CALL, verb_names[request->deed.verb]);

    contents_start(device, request->deed.slot, get);
    begin_call(device, verb_names[request->deed.verb], request);
    if (get)
        read_key(device, request->deed.slot);
    else
        walk(device);
    stop_meter(device, read_before, request);
    if (!(device->struck && device->contents.status != BO_OK) &&
        !model_judge(&device->model, &device->contents, &device->report->failure.mismatch))
        contents_fail(device, false);
    if (device->struck)
        device_pause();
}
