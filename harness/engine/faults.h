/* Brings a device to a fault, and makes it. Both engines and `replay` are built from these. */
#ifndef HARNESS_ENGINE_FAULTS_H
#define HARNESS_ENGINE_FAULTS_H

#include "harness/engine/checks.h"

/* Resets the device and does the factory's work. RUN_PAUSED if a steps store knows nothing of the
 * image. */
enum run_end faults_start(struct device *device);
/* Runs the workload until it has taken `steps` steps. RUN_PAUSED once it has; RUN_DONE if it ends
 * first. */
enum run_end faults_reach_step(struct device *device, uint64_t steps);

/* These two give RUN_PAUSED with the power off and the operation in `pause`, ready for `device_strike`,
 * or RUN_DONE if there is no such operation. The first goes on with the workload. The second starts
 * from a cut of depth `level` + 1. */
enum run_end faults_reach(struct device *device, struct pause *pause, uint32_t operation);
enum run_end faults_reach_deeper(struct device *device, struct pause *pause, uint32_t level,
                                 const struct cut_point *next);
/* Turns the power off at a pause. */
void faults_power_off(struct device *device, const struct pause *pause, bool first);

/* These go on from where the workload is, and make the fault and its checks. False if there is none
 * such. */
bool faults_error(struct device *device, struct pause *pause, const struct cut *cut,
                  struct ending *ending);
bool faults_rot(struct device *device, const struct cut *cut, struct ending *ending);

/* Any cut but CUT_UNCUT, from a new device. */
bool faults_replay(struct device *device, const struct cut *cut, struct ending *ending);

#endif
