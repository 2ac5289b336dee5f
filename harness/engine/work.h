/* Puts a store to work, and judges its refusals. All of these run inside `device_run`.
 *
 * 1. The workload's own changes must be taken. BO_FULL is fair only under `store.fills`, and then
 *    nothing may have changed and a removal must work.
 * 2. Changes that the harness adds may outgrow the store. BO_FULL is unfair to them where the store was
 *    seen to have that room without a fault, or where it will not take them even once emptied.
 */
#ifndef HARNESS_ENGINE_WORK_H
#define HARNESS_ENGINE_WORK_H

#include "harness/engine/calls.h"

/* Makes the first mount, or else the workload's next call. False at the end of the workload, which
 * comes early if a worn-out store takes no more changes. */
bool work_step(struct device *device);
bool work_is_dead(const struct device *device);
/* Makes one call of a workload. */
void work_call(struct device *device, const struct change *change);

/* Makes a change that the harness adds. False if the store fairly takes no more. */
bool work_follow(struct device *device, const struct request *request);
/* Makes all changes so far durable. */
void work_commit(struct device *device);

#endif
