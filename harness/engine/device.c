/* Makes and resets a device, and ends its runs. */
#include "harness/engine/device.h"

#include "harness/plugin/guard.h"
#include "harness/plugin/log.h"
#include "harness/plugin/ram.h"

#include <stdio.h>
#include <stdlib.h>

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

struct device *device_new(struct subject *subject, struct report *report)
{
    const struct scenario_flash *flash = &subject->scenario->flash;
    struct device *device = xcalloc(1, sizeof *device);

    device->subject = subject;
    device->report = report;
    value_buffer_open(&device->buffer, subject->longest_value + 1);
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
    value_buffer_close(&device->buffer);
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
    device_hook_chip(device);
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
    const struct scenario_store *store = &device->subject->scenario->store;
    bool guard_knows = symptom != SYMPTOM_CONTENTS && symptom != SYMPTOM_STATUS;

    failure->kind = kind;
    failure->symptom = symptom;
    failure->fills = store->fills;
    failure->overwrites = store->overwrites;
    failure->keeps = store->keeps;
    failure->worn = device_is_worn(device);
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

bool device_is_worn(const struct device *device)
{
    const struct scenario_flash *flash = &device->subject->scenario->flash;

    for (uint32_t page = 0; flash->wear_out && page < flash->pages; page++)
        if (bo_sim_wear(device->sim, page) > flash->endurance)
            return true;
    return false;
}
