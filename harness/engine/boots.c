/* Calls that start a store: at the factory, and at each boot. */
#include "harness/engine/call_frame.h"

#include "harness/plugin/ram.h"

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

/* ---- The factory ---- */

static bool adopt_image(struct device *device)
{
    size_t mark = call_begin_unseen(device);

    call_mount(device);
    contents_gather(device, true);
    if (!model_adopt(&device->model, &device->contents))
        return false;
    /* The image must at least agree with itself, on this boot and on the next. */
    call_read_all(device);
    call_reboot(device);
    call_read_all(device);
    call_end_unseen(device, mark);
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
