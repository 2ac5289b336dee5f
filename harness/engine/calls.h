/* Calls of the store, each judged as it returns. All are made inside `device_run`. */
#ifndef HARNESS_ENGINE_CALLS_H
#define HARNESS_ENGINE_CALLS_H

#include "harness/engine/device.h"

enum answer {
    ANSWER_DONE,
    ANSWER_FAILED, /* fairly, as the flash is worn out: it may or may not have happened */
    ANSWER_REFUSED /* with `device->status`, which the caller is to judge */
};

/* The factory's work: asks the store's promises, then formats the chip or adopts the image's contents.
 * False if a steps store recognises nothing in the image. */
bool call_factory(struct device *device);

/* The power comes on. The model must already know whether it had gone off unasked. */
void call_mount(struct device *device);
/* The power goes off between calls, and comes on again. */
void call_reboot(struct device *device);
/* A `get` or a `walk` of the workload. */
void call_read(struct device *device, const struct request *request);
/* Any other verb but `reboot`. */
enum answer call_change(struct device *device, const struct request *request);
/* A verb that takes no arguments. */
enum answer call_verb(struct device *device, enum verb verb);

/* What the change in flight may have done so far. */
struct deed call_unfinished(const struct device *device);

/* Reads everything, and judges it. */
void call_read_all(struct device *device);
/* The same, leaving no trace in the flash, the store's RAM or the meter. */
void call_peek_all(struct device *device);

/* Opens a mark under which nothing is metered, traced or cut. */
size_t call_begin_unseen(struct device *device);

/* Ends the run: the last call was refused unfairly. */
_Noreturn void call_refused(struct device *device);

#endif
