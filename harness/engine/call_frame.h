/* What goes round every call of the store, for boots.c, reads.c and changes.c. */
#ifndef HARNESS_ENGINE_CALL_FRAME_H
#define HARNESS_ENGINE_CALL_FRAME_H

#include "harness/engine/calls.h"
#include "harness/plugin/guard.h"
#include "harness/results/meter.h"

/* `request` is NULL for a mount, and for the reads that the harness makes itself. */
static inline void begin_call(struct device *device, const char *verb, const struct request *request)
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

static inline uint64_t start_meter(struct device *device, enum meter_activity activity,
                                   const char *verb)
{
    if (device->now.meter)
        meter_begin(device->now.meter, activity, verb);
    return device->counters->read_bytes;
}

static inline void stop_meter(struct device *device, uint64_t read_before,
                              const struct request *request)
{
    if (!device->now.meter)
        return;
    meter_read(device->now.meter, device->counters->read_bytes - read_before);
    meter_end(device->now.meter, request && verb_is_change(request->deed.verb),
              request ? request->user_bytes : 0);
}

/* ---- reads.c ---- */

/* Makes room in `device->contents` for `count` items, the first of them for slot `first`. */
void contents_start(struct device *device, uint32_t first, size_t count);
/* Adds a queue's entry. `context` is the device. */
void contents_visit(void *context, const void *data, uint32_t length);
/* Reads everything, without judging it. */
void contents_gather(struct device *device, bool unknown_contents);
/* Ends the run: the report's mismatch says what is wrong with them. */
_Noreturn void contents_fail(struct device *device, bool may_flip);
/* Undoes all since `call_begin_unseen`, but for what the model has learnt. */
void call_end_unseen(struct device *device, size_t mark);

#endif
