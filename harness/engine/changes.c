/* Calls that change a store, and what their answers tell the model. */
#include "harness/engine/call_frame.h"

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
        return extras->drain(deed->count, contents_visit, device);
    case VERB_RELAY:
        return extras->relay(request->bytes, length, contents_visit, device);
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
        contents_fail(device, false);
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
        contents_start(device, 0, 0);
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
