/* What is asked of a store after each kind of fault. These are called outside `device_run`.
 *
 * After a power cut:
 * 1. Mount and read everything.
 * 2. Reboot and read again; several times, where bits may be weak.
 * 3. Make one change, reboot and read.
 * 4. Go on, reboot and read.
 * Check 3 is also made on the side, straight after check 1 and on the torn change's own key, since
 * the reboot of check 2 would hide what a recovery leaves wrong in RAM.
 */
#ifndef HARNESS_ENGINE_CHECKS_H
#define HARNESS_ENGINE_CHECKS_H

#include "harness/engine/device.h"

/* For a violation, the device's report has the rest. */
struct ending {
    enum outcome outcome;
    struct flash_cost recovery; /* of the first mount, where `recovered` */
    bool recovered;
};

static inline bool is_violation(enum outcome outcome)
{
    return outcome >= OUTCOME_FIRST_VIOLATION;
}

/* The newest mark must hold the model as the cut left it. `level` is the cut's depth less one.
 * With `deeper`, both changes that a deeper cut could strike are checked uncut. */
struct ending checks_after_cut(struct device *device, uint32_t level, bool deeper);
/* The call in which an operation failed has returned, and the power is still on. */
struct ending checks_after_error(struct device *device);
/* A bit has flipped between two calls. */
struct ending checks_after_rot(struct device *device);

/* Recovers from a cut and makes the first change after it, up to the operation that `next` names. */
enum run_end checks_run_until(struct device *device, uint32_t level, const struct cut_point *next);
/* Makes as many changes as check 4 ever would, with no fault, to learn the store's room. */
void checks_survey(struct device *device);

#endif
