/* Listens to a device's chip: stops at the chosen operation, and tears it. */
#include "harness/engine/device.h"

#include "harness/plugin/guard.h"
#include "harness/plugin/log.h"

#include <stdlib.h>

_Static_assert((int)TEAR_UNSTABLE == (int)BO_TEAR_UNSTABLE && (int)TEAR_COUNT == (int)SIM_TEAR_COUNT,
               "scenarios and simflash number the tears alike");

static struct flash_operation describe(const struct device *device, const struct sim_op *op)
{
    static const enum flash_access accesses[] = {
        [SIM_READ] = ACCESS_READ, [SIM_PROGRAM] = ACCESS_PROGRAM, [SIM_ERASE] = ACCESS_ERASE};
    struct flash_operation operation = {.access = accesses[op->kind],
                                        .address = op->addr,
                                        .length = op->len,
                                        .place = device->call_writes};

    if (op->addr < bo_sim_size(device->sim))
        operation.page = sim_page_at(device->sim, op->addr).index;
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

void device_hook_chip(struct device *device)
{
    sim_set_hooks(device->sim, &(struct sim_hooks){.ctx = device,
                                                   .write = on_write,
                                                   .read = device->observer ? on_read : NULL,
                                                   .rule = on_rule,
                                                   .budget = on_budget});
}
