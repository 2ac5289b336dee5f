/* The changes that the checks make after a fault.
 *
 * 1. They use only keys and sizes that the workload uses, always with fresh bytes.
 * 2. They depend on the call that the first fault struck and on the depth, never on the byte or the
 *    tear. So they are made ready once for all the cuts of an operation, and a witness holds for them.
 * 3. After a torn program they leave its key alone where there is another, so that it can still flip.
 */
#ifndef HARNESS_ENGINE_FOLLOWUPS_H
#define HARNESS_ENGINE_FOLLOWUPS_H

#include "harness/engine/cut.h"
#include "harness/engine/request.h"

/* For one depth. */
struct followup_list {
    bool ready;
    uint64_t salt;
    struct request rewrite, stand_in, removal;
    bool has_removal;
    struct workload_cursor cursor;
    struct request **items;
    size_t count, made, capacity;
};

/* Starts as {0}. */
struct followups {
    const struct subject *subject;
    struct workload_cursor cursor; /* just after the call in flight */
    uint64_t salt;
    struct change rewrite, stand_in;
    bool has_rewrite, has_stand_in;
    struct sample torn, held; /* values that the rewrite must not have */
    struct request torn_copy; /* a generated value that was in flight, to be inverted */
    bool inverts;
    struct followup_list lists[CUT_MAX_DEPTH];
};

/* Starts afresh for a first fault. `flight` may be NULL; `model` is as it was before that call. */
void followups_aim(struct followups *followups, const struct subject *subject,
                   const struct workload_cursor *cursor, const struct model *model,
                   const struct request *flight, bool spare_its_key);
void followups_free(struct followups *followups);

/* Each is NULL where the workload offers nothing of the kind. `level` is the depth less one. */

/* The change in flight again, or the nearest like it, with other bytes. */
const struct request *followup_rewrite(struct followups *followups, uint32_t level);
/* The same for another key. */
const struct request *followup_stand_in(struct followups *followups, uint32_t level);
/* Removes the rewrite's key, or pops. */
const struct request *followup_removal(struct followups *followups, uint32_t level);
/* Call `index` of the workload from there on, without its reads and reboots. Ask for them in order. */
const struct request *followup_at(struct followups *followups, uint32_t level, size_t index);

#endif
