#include "harness/engine/uncut.h"

#include "harness/engine/faults.h"
#include "harness/engine/work.h"
#include "harness/results/meter.h"

#include <inttypes.h>

enum { BATCH = 16384 }; /* calls between two looks at the stop flag */

static void add_operation(struct trace *trace, const struct device *device, const struct sim_op *op)
{
    bool erase = op->kind == SIM_ERASE;
    size_t index = trace->count++;

    trace->operations =
        xgrow(trace->operations, &trace->capacity, trace->count, sizeof(struct operation));
    trace->operations[index] = (struct operation){.address = op->addr,
                                                  .length = op->len,
                                                  .step = device->now.steps,
                                                  .change = device->now.changes,
                                                  .verb = device->report->failure.call.verb,
                                                  .erase = erase,
                                                  .compacts = device->call_erases > 0};
    while (erase && index > 0 && trace->operations[--index].step == device->now.steps &&
           !trace->operations[index].compacts)
        trace->operations[index].compacts = true;
}

static void see_operation(void *context, const struct sim_op *op)
{
    struct uncut *uncut = context;
    const struct device *device = uncut->device;
    const struct scenario_cuts *cuts = &device->subject->scenario->cuts;

    audit_see(&uncut->audit, op);
    if (uncut->meter && op->kind == SIM_ERASE)
        meter_erase(uncut->meter, op->addr);
    else if (uncut->meter)
        meter_program(uncut->meter, op->addr, op->len);
    if (uncut->trace && !device->now.last_mount && (cuts->depth > 0 || cuts->errors))
        add_operation(uncut->trace, device, op);
}

/* False if the run is to stop. */
static bool report_progress(const struct uncut *uncut)
{
    const struct engine_options *options = uncut->options;

    if (options && options->progress)
        options->progress(options->context, uncut->device->now.changes, 0);
    return !(options && options->stop && *options->stop);
}

static void close_with_sync(struct device *device, void *context)
{
    (void)context;
    work_call(device, &(struct change){.verb = VERB_SYNC});
    call_peek_all(device);
}

static void peek(struct device *device, void *context)
{
    (void)context;
    call_peek_all(device);
}

static void mount_once_more(struct device *device, void *context)
{
    (void)context;
    device->now.last_mount = true;
    call_reboot(device);
    device->now.last_mount = false;
    call_peek_all(device);
}

/* A batch of what the meter asks for. Pauses if it wants more. */
static void continue_life(struct device *device, void *context)
{
    struct change change = {0};

    (void)context;
    for (int i = 0; i < BATCH; i++) {
        enum meter_wish wish = meter_next(device->now.meter);
        if (wish == METER_REBOOT)
            change = (struct change){.verb = VERB_REBOOT};
        if (wish == METER_STOP || work_is_dead(device) ||
            (wish == METER_STEP && !workload_next_endless(&device->now.cursor, &change))) {
            call_peek_all(device);
            return;
        }
        work_call(device, &change);
    }
    device_pause();
}

static struct position first_use_of_key(const struct subject *subject, uint32_t key)
{
    struct workload_cursor cursor;
    struct change change;

    workload_start(&cursor, &subject->scenario->workload);
    while (workload_next(&cursor, &change)) {
        bool edits = change.verb == VERB_BATCH || change.verb == VERB_QUEUED;
        for (uint32_t i = 0; edits && i < change.count; i++)
            if (change_edit(&change, i).key == key)
                return change.position;
        if (change.verb <= VERB_REMOVE && change.key == key)
            return change.position;
    }
    return subject->scenario->store.position;
}

/* BO_INVALID without any fault means that the scenario asks what the store cannot do. */
static enum uncut_end judge_failure(const struct device *device, struct error *error)
{
    const struct failure *failure = &device->report->failure;
    const struct subject *subject = device->subject;
    const struct call *call = &failure->call;
    struct position at = subject->scenario->store.position;

    if (failure->status != BO_INVALID && failure->mismatch.status != BO_INVALID)
        return UNCUT_FAILED;
    if (call->line > 0)
        at = device->step.position;
    else if (call->has_key)
        at = first_use_of_key(subject, call->key);
    error_at(error, at, "the store '%s' answered BO_INVALID to '%s'", subject->plugin->name,
             call->verb);
    if (call->has_key)
        error_append(error, subject->rules.kind == BO_MODEL_MAP ? " of key %" PRIu32 : " %" PRIu32,
                     call->key);
    if (call->length > 0)
        error_append(error, " with %" PRIu32 " bytes", call->length);
    if (call->line > 0)
        error_append(error, " (call %" PRIu64 " of the workload)", call->index + 1);
    else if (failure->kind == OUTCOME_UNMOUNTABLE)
        error_append(error, ": it cannot serve this flash, or these options");
    if (failure->log[0] != '\0')
        error_append(error, "; it said: %s", failure->log);
    return UNCUT_REJECTED;
}

static enum run_end run_workload(struct uncut *uncut)
{
    struct device *device = uncut->device;
    uint64_t most = uncut->most_steps > 0 ? uncut->most_steps : UINT64_MAX;
    enum run_end end;

    device->now.meter = uncut->meter;
    device->now.tap = (struct tap){see_operation, uncut};
    /* A metered run has been rehearsed, and worn bits change by themselves. */
    if (!uncut->meter && !device->subject->scenario->flash.wear_out)
        audit_start(&uncut->audit, device->sim);
    do
        end = faults_reach_step(device,
                                most - device->now.steps > BATCH ? device->now.steps + BATCH : most);
    while (end == RUN_PAUSED && device->now.steps < most && report_progress(uncut));
    /* A violation may have left an operation half made, or a side trip's writes in place. */
    if (end != RUN_FAILED)
        audit_all(&uncut->audit);
    audit_stop(&uncut->audit);
    if (uncut->trace) {
        uncut->trace->steps = device->now.steps;
        uncut->trace->changes = device->now.changes;
    }
    return end;
}

static enum run_end close_workload(struct uncut *uncut)
{
    struct device *device = uncut->device;
    struct subject *subject = device->subject;

    if (device_run(device, uncut->for_image ? close_with_sync : peek, NULL) == RUN_FAILED)
        return RUN_FAILED;
    if (uncut->for_image)
        return RUN_DONE;
    if (subject_has_faults(subject) && !subject->scenario->store.fills)
        checks_survey(device);
    subject->room.known = true;
    device->surveying = false;
    uncut->trace = NULL;
    return device_run(device, mount_once_more, NULL);
}

static enum run_end run_continuation(struct uncut *uncut)
{
    struct device *device = uncut->device;
    enum run_end end;

    do
        end = device_run(device, continue_life, NULL);
    while (end == RUN_PAUSED && report_progress(uncut));
    /* Where it serves only to project life, it is beyond what the scenario asks of the store. */
    return end == RUN_FAILED && !device->subject->scenario->until_worn_out ? RUN_DONE : end;
}

enum uncut_end uncut_run(struct uncut *uncut, struct error *error)
{
    struct device *device = uncut->device;
    struct subject *subject = device->subject;

    device->report->failure.cut = (struct cut){.kind = CUT_UNCUT};
    subject->room = (struct room){.lifetime = UINT64_MAX};
    device->surveying = subject_has_faults(subject);

    enum run_end end = faults_start(device);
    if (end == RUN_PAUSED) {
        error_at(error, subject->scenario->flash.image_position,
                 "the store '%s' holds no number of steps in this image", subject->plugin->name);
        return UNCUT_REJECTED;
    }
    subject->room.peak = model_load(&device->model);
    if (end == RUN_DONE)
        end = run_workload(uncut);
    if (end == RUN_DONE)
        end = close_workload(uncut);
    if (end == RUN_DONE && uncut->meter)
        end = run_continuation(uncut);
    device->surveying = false;
    device->now.tap.see = NULL;
    if (uncut->audit.found) {
        error_at(error, subject->scenario->store.position,
                 "the store '%s' wrote to 0x%" PRIx32 " through `mapped`, where no cut can strike; "
                 "its adapter must pass every write to `program` or `erase`",
                 subject->plugin->name, uncut->audit.address);
        return UNCUT_REJECTED;
    }
    if (end == RUN_FAILED)
        return judge_failure(device, error);
    return end == RUN_DONE ? UNCUT_PASSED : UNCUT_STOPPED;
}
