/* The device's chip, its hooks, and its marks. Calls of the store are in calls.c. */
#include "harness/engine/device.h"

#include "harness/plugin/guard.h"
#include "harness/plugin/log.h"
#include "harness/plugin/ram.h"

#include <stdio.h>
#include <stdlib.h>

_Static_assert((int)TEAR_UNSTABLE == (int)BO_TEAR_UNSTABLE && (int)TEAR_COUNT == (int)SIM_TEAR_COUNT,
               "scenarios and simflash number the tears alike");

enum { LEFT_PAUSED = 1, LEFT_FAILED, LEFT_RULE };
enum { OVERRUN_ROOM = 65536 }; /* after the buffer for `get`: a store may trust a torn length */

void device_tell(const struct device *device, struct event *event)
{
    event->image = bo_sim_image(device->sim);
    event->image_size = bo_sim_size(device->sim);
    device->observer(device->observer_context, event);
}

void device_begin_check(struct device *device, enum check check)
{
    device->report->failure.check = check;
    if (device->observer)
        device_tell(device, &(struct event){.kind = EVENT_CHECK, .check = check});
}

static struct flash_operation describe(const struct device *device, const struct sim_op *op)
{
    static const enum flash_access accesses[] = {
        [SIM_READ] = ACCESS_READ, [SIM_PROGRAM] = ACCESS_PROGRAM, [SIM_ERASE] = ACCESS_ERASE};
    struct flash_operation operation = {.access = accesses[op->kind],
                                        .address = op->addr,
                                        .length = op->len,
                                        .place = device->call_writes};

    if (op->addr < bo_sim_size(device->sim)) {
        struct sim_page page = sim_page_at(device->sim, op->addr);
        operation.page = page.index;
        operation.page_offset = op->addr - page.addr;
    }
    return operation;
}

static void tell_flash(const struct device *device, const struct sim_op *op, int status)
{
    device_tell(device, &(struct event){.kind = EVENT_FLASH,
                                        .call = &device->report->failure.call,
                                        .operation = describe(device, op),
                                        .data = op->data,
                                        .status = status});
}

static uint64_t seed_of(const struct device *device, const struct cut *cut,
                        const struct cut_point *point)
{
    return cut_seed(cut, point, device->subject->scenario->workload.seed);
}

void device_note_fault(struct device *device, const struct fault *fault)
{
    struct standing *now = &device->now;
    struct failure *failure = &device->report->failure;

    if (now->faults == 0 || failure->cut.kind == CUT_SOAK) {
        failure->first = now->faults == 0 ? *fault : failure->last;
        now->damaged_page = NO_PAGE;
    }
    failure->last = *fault;
    now->torn_pages[now->faults % CUT_MAX_DEPTH] = fault->operation.page;
    if (fault->operation.access == ACCESS_ERASE)
        now->damaged_page = fault->operation.page;
    now->weak |= fault->tear == TEAR_UNSTABLE;
    failure->fault_count = ++now->faults;
    now->changes_after = 0;
    now->at_fault = NULL;
    now->stop_at = NO_STOP;
    store_log_clear();
}

static void tear(struct device *device, const struct sim_op *op, const struct cut_point *point,
                 uint64_t seed)
{
    if (point->byte < op->len) {
        sim_tear(device->sim, op, (enum bo_tear)point->tear, point->byte, seed);
        return;
    }
    if (op->len > 0)
        sim_apply(device->sim, op);
    sim_seed(device->sim, seed);
}

static void tear_and_tell(struct device *device, const struct sim_op *op, const struct cut_point *point,
                          uint64_t seed)
{
    uint8_t *before = xmalloc(3 * (size_t)op->len + 1), *after = before + op->len;
    uint8_t *weak = after + op->len;

    for (uint32_t i = 0; i < op->len; i++)
        before[i] = sim_peek(device->sim, op->addr + i).value;
    tear(device, op, point, seed);
    for (uint32_t i = 0; i < op->len; i++) {
        struct sim_cell cell = sim_peek(device->sim, op->addr + i);
        after[i] = cell.value;
        weak[i] = cell.weak;
    }

    const struct fault *fault = &device->report->failure.last;
    device_tell(device, &(struct event){.kind = EVENT_FAULT,
                                        .call = &fault->call,
                                        .operation = fault->operation,
                                        .fault = fault,
                                        .data = op->data,
                                        .before = before,
                                        .after = after,
                                        .weak = weak});
    free(before);
}

void device_strike(struct device *device, const struct pause *pause, const struct cut *cut,
                   const struct cut_point *point)
{
    struct fault fault = pause->fault;

    fault.byte = point->byte;
    fault.tear = point->tear;
    device_note_fault(device, &fault);
    (device->observer ? tear_and_tell : tear)(device, &pause->op, point, seed_of(device, cut, point));
}

static void hold_operation(struct device *device, const struct sim_op *op)
{
    struct pause *pause = device->pause;

    pause->op = *op;
    pause->fault = (struct fault){.call = device->report->failure.call,
                                  .operation = describe(device, op),
                                  .call_erases = device->call_erases > 0 || op->kind == SIM_ERASE};
    if (op->kind == SIM_PROGRAM) {
        pause->data = xgrow(pause->data, &pause->capacity, op->len, 1);
        for (uint32_t i = 0; i < op->len; i++)
            pause->data[i] = op->data[i];
        pause->op.data = pause->data;
    }
}

/* The operation is torn here, and the chip is then told to refuse it without a further change. */
static void fail_operation(struct device *device, const struct sim_op *op)
{
    const struct cut *cut = device->error_cut;

    followups_aim(&device->followups, device->subject, &device->now.cursor, &device->model,
                  device->flight, op->kind == SIM_PROGRAM);
    device_strike(device, device->pause, cut, cut->points);
    bo_sim_fail(device->sim, (struct bo_sim_fault){.tear = BO_TEAR_WHOLE,
                                                   .seed = seed_of(device, cut, cut->points)});
    device->struck = true;
    device->report->failure.check = CHECK_CARRY_ON;
}

static void on_write(void *context, const struct sim_op *op)
{
    struct device *device = context;
    struct standing *now = &device->now;

    if (now->operations == now->stop_at) {
        hold_operation(device, op);
        if (!device->error_cut)
            device_pause();
        fail_operation(device, op);
    } else if (device->observer) {
        tell_flash(device, op, BO_OK);
    }
    now->operations++;
    if (++device->call_writes > device->write_budget ||
        (op->kind == SIM_ERASE && ++device->call_erases > device->erase_budget))
        guard_reject(GUARD_HANG, "one call kept writing to the flash");
    if (now->tap.see)
        now->tap.see(now->tap.context, op);
}

static void on_read(void *context, const struct sim_op *op, int status)
{
    const struct device *device = context;

    if (device->observer)
        tell_flash(device, op, status);
}

static void on_rule(void *context, const struct sim_op *op, const char *message)
{
    struct device *device = context;

    device->report->failure.broken = describe(device, op);
    if (device->observer)
        tell_flash(device, &(struct sim_op){op->kind, op->addr, op->len, NULL}, BO_INVALID);
    guard_reject(LEFT_RULE, message);
}

static void on_budget(void *context)
{
    (void)context;
    guard_reject(GUARD_HANG, "one call kept reading the flash");
}

struct device *device_new(struct subject *subject, struct report *report)
{
    const struct scenario_flash *flash = &subject->scenario->flash;
    struct device *device = xcalloc(1, sizeof *device);

    device->subject = subject;
    device->report = report;
    device->buffer = xcalloc((size_t)subject->longest_value + OVERRUN_ROOM, 1);
    device->sim = bo_sim_create(&(struct bo_sim_config){.runs = flash->runs,
                                                        .run_count = flash->run_count,
                                                        .write_unit = flash->write_unit,
                                                        .burst = flash->burst,
                                                        .endurance = flash->endurance,
                                                        .seed = subject->scenario->workload.seed,
                                                        .max_writes = flash->max_writes,
                                                        .zero_overwrite = flash->zero_overwrite,
                                                        .erases_to_zero = flash->erased_value == 0,
                                                        .ecc = flash->ecc,
                                                        .weak_until_erase = !flash->reprogram_firms,
                                                        .wear_out = flash->wear_out});
    if (!device->sim) {
        fputs("brownout: out of memory for the simulated chip\n", stderr);
        exit(EXIT_TOOL_FAILED);
    }
    device->counters = bo_sim_counters(device->sim);
    return device;
}

void device_free(struct device *device)
{
    if (!device)
        return;
    for (size_t i = 0; i < DEVICE_MARKS; i++) {
        model_free(&device->marks[i].model);
        ram_image_free(device->marks[i].ram);
    }
    model_free(&device->model);
    model_free(&device->shadow);
    followups_free(&device->followups);
    request_free(&device->step);
    request_free(&device->own);
    bo_sim_destroy(device->sim);
    free(device->ledger.values);
    free(device->contents.items);
    free(device->deeds);
    free(device->buffer);
    free(device);
}

/* Far above what any store that ends needs, and low enough that thousands of hangs take seconds. */
static void set_budgets(struct device *device)
{
    const struct scenario_flash *flash = &device->subject->scenario->flash;
    const struct room *room = &device->subject->room;

    device->erase_budget = 64 * (uint64_t)flash->pages + 1024;
    device->write_budget = 64 * (uint64_t)(flash->size / flash->write_unit) + 65536;
    device->read_budget = room->known && !device->surveying
                              ? 1000000 + 16 * (uint64_t)flash->size + 32 * room->busiest_call
                              : SIM_NO_BUDGET;
}

void device_reset(struct device *device)
{
    const struct subject *subject = device->subject;

    sim_reset(device->sim);
    sim_set_hooks(device->sim, &(struct sim_hooks){.ctx = device,
                                                   .write = on_write,
                                                   .read = device->observer ? on_read : NULL,
                                                   .rule = on_rule,
                                                   .budget = on_budget});
    if (subject->image.length > 0)
        bo_sim_load(device->sim, subject->image.data, (uint32_t)subject->image.length);
    plugin_set_flash(subject->plugin, bo_sim_flash(device->sim));
    set_budgets(device);
    model_start(&device->model, &subject->rules, &device->ledger);
    device->mark_count = 0;
    device->now = (struct standing){.stop_at = NO_STOP, .damaged_page = NO_PAGE};
    workload_start(&device->now.cursor, &subject->scenario->workload);

    struct failure *failure = &device->report->failure;
    *failure = (struct failure){.cut = failure->cut};
    store_log_clear();
}

struct guarded {
    struct device *device;
    void (*body)(struct device *device, void *context);
    void *context;
};

static void run_body(void *context)
{
    const struct guarded *guarded = context;

    guarded->body(guarded->device, guarded->context);
}

/* Clears what an earlier failure left in the fields that this one's symptom does not use. */
static void close_failure(struct device *device, enum outcome kind, enum symptom symptom)
{
    struct failure *failure = &device->report->failure;
    bool guard_knows = symptom != SYMPTOM_CONTENTS && symptom != SYMPTOM_STATUS;

    failure->kind = kind;
    failure->symptom = symptom;
    failure->changes_after = device->now.changes_after;
    failure->status = symptom == SYMPTOM_STATUS ? device->status : BO_OK;
    if (symptom != SYMPTOM_CONTENTS)
        failure->mismatch = (struct mismatch){0};
    if (symptom != SYMPTOM_RULE)
        failure->broken = (struct flash_operation){0};
    snprintf(failure->detail, sizeof failure->detail, "%s", guard_knows ? guard_fault()->what : "");
    snprintf(failure->function, sizeof failure->function, "%s",
             guard_knows ? guard_fault()->function : "");
    store_log_last_line(failure->log, sizeof failure->log);
}

enum run_end device_run(struct device *device, void (*body)(struct device *device, void *context),
                        void *context)
{
    device->flight = NULL;
    device->struck = false;
    switch (guard_run(run_body, &(struct guarded){device, body, context})) {
    case GUARD_RETURNED:
        return RUN_DONE;
    case LEFT_PAUSED:
        return RUN_PAUSED;
    case LEFT_FAILED:
        return RUN_FAILED;
    case LEFT_RULE:
        close_failure(device, OUTCOME_RULE, SYMPTOM_RULE);
        break;
    case GUARD_HANG:
        close_failure(device, OUTCOME_HANG, SYMPTOM_HANG);
        break;
    default:
        close_failure(device, OUTCOME_CRASH, SYMPTOM_CRASH);
        break;
    }
    return RUN_FAILED;
}

void device_fail(struct device *device, enum outcome kind, enum symptom symptom)
{
    close_failure(device, kind, symptom);
    guard_leave(LEFT_FAILED);
}

void device_pause(void)
{
    guard_leave(LEFT_PAUSED);
}

size_t device_mark(struct device *device, bool ram)
{
    struct snapshot *snapshot = &device->marks[device->mark_count];

    sim_checkpoint(device->sim);
    snapshot->standing = device->now;
    model_copy(&snapshot->model, &device->model);
    snapshot->has_ram = ram;
    if (ram)
        snapshot->ram = ram_save(snapshot->ram);
    return device->mark_count++;
}

static struct snapshot *roll_back(struct device *device, size_t mark)
{
    struct snapshot *snapshot = &device->marks[mark];

    for (; device->mark_count > mark; device->mark_count--)
        sim_rollback(device->sim);
    device->now = snapshot->standing;
    if (snapshot->has_ram)
        ram_restore(snapshot->ram);
    return snapshot;
}

void device_rewind(struct device *device, size_t mark)
{
    model_copy(&device->model, &roll_back(device, mark)->model);
    sim_checkpoint(device->sim);
    device->mark_count++;
}

void device_release(struct device *device, size_t mark)
{
    struct snapshot *snapshot = roll_back(device, mark);
    struct model spare = device->model;

    device->model = snapshot->model;
    snapshot->model = spare;
}

bool device_side_trip(struct device *device, bool ram,
                      bool (*stage)(struct device *device, void *context), void *context)
{
    engine_observer *observer = device->observer;
    enum check check = device->report->failure.check;
    size_t mark = device_mark(device, ram || observer);

    device->observer = NULL;
    device->now.tap.see = NULL;

    bool passed = stage(device, context);
    device->observer = observer;
    if (passed) {
        device_release(device, mark);
        device->report->failure.check = check;
    } else if (observer) {
        device_rewind(device, mark);
        stage(device, context);
    }
    return passed;
}

bool device_is_worn(const struct device *device)
{
    const struct scenario_flash *flash = &device->subject->scenario->flash;

    for (uint32_t page = 0; flash->wear_out && page < flash->pages; page++)
        if (bo_sim_wear(device->sim, page) > flash->endurance)
            return true;
    return false;
}
