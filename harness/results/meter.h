/* Measures the uncut run: wear, traffic and time, in memory that does not grow with its length.
 *
 *     meter_begin(meter, METER_MOUNT, "mount");  ...operations...  meter_end(meter, 0, 0);
 *     meter_begin(meter, METER_CALL, "set");     ...operations...  meter_end(meter, 1, size);
 *     ...
 *     meter_begin(meter, METER_LAST_MOUNT, "mount");  ...          meter_end(meter, 0, 0);
 *     while ((wish = meter_next(meter)) != METER_STOP)
 *         ...reboot, or do the next step of the repeated workload, metered as above...
 *
 * 1. Only operations between `meter_begin` and `meter_end` count, so `format` and the harness's own
 *    checks are left out by not bracketing them.
 * 2. The workload's figures are final when its last mount begins. What follows is the continuation:
 *    it is not traced or cut, and serves only to reach a steady state from which to project life.
 * 3. Under `until: worn_out` the continuation lasts until a page has reached its rating, and it
 *    counts as part of the workload.
 */
#ifndef HARNESS_RESULTS_METER_H
#define HARNESS_RESULTS_METER_H

#include <stdint.h>

struct meter;
struct scenario;

enum meter_activity {
    METER_MOUNT,     /* the first boot and each `reboot` */
    METER_CALL,      /* any other verb, whether or not it changes anything */
    METER_LAST_MOUNT /* the one more mount that ends the workload */
};

enum meter_wish {
    METER_STOP,
    METER_STEP,  /* the workload's next step; when it has run out, it starts over */
    METER_REBOOT /* a boot that the duty calls for */
};

/* `scenario` must outlive the meter. */
struct meter *meter_new(const struct scenario *scenario);
void meter_free(struct meter *meter);

/* `verb` is static text. Times are kept for each verb. */
void meter_begin(struct meter *meter, enum meter_activity activity, const char *verb);
/* What the workload asked for in this call: changes, and bytes of values or entries. */
void meter_end(struct meter *meter, uint32_t changes, uint64_t user_bytes);

/* Reads may be reported one by one, or as one sum before `meter_end`. */
void meter_read(struct meter *meter, uint64_t bytes);
void meter_program(struct meter *meter, uint32_t address, uint32_t length);
void meter_erase(struct meter *meter, uint32_t address);

/* What the continuation needs next. The engine may stop sooner, and should when the store is full
 * or the user interrupts: life is then projected from what there is, or is said to be unknown. */
enum meter_wish meter_next(struct meter *meter);
/* Time is up: the continuation is to make do with what it has. */
void meter_hurry(struct meter *meter);

#endif
