/* Saves a device's state, and goes back to it. */
#include "harness/engine/device.h"

#include "harness/plugin/ram.h"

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
