/* Versioned records by ID, for firmware that must not wait for the flash. Changes are queued and done
 * by `bo_records_poll`, one flash operation at a time. Reads are immediate, and see the changes whose
 * listeners have been called. The block that frees most is compacted, and cold ones take a turn.
 *
 * Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores promise.
 */
#ifndef BROWNOUT_RECORDS_H
#define BROWNOUT_RECORDS_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

enum bo_request_type {
    /* Creates or updates a record. BO_FULL, BO_TOO_BIG. One that changes nothing writes nothing. */
    BO_REQUEST_SAVE,
    /* The same for a record that outlives factory resets, until a plain save or a delete. */
    BO_REQUEST_SAVE_IMMORTAL,
    /* Works on a full store. BO_NOT_FOUND. */
    BO_REQUEST_DELETE,
    /* Deletes all but the immortal records, as one change, so a cut leaves nothing to resume. The old
     * bytes stay on flash until their blocks are used again. */
    BO_REQUEST_FACTORY_RESET
};

/* The request and its data belong to the store from `bo_records_submit` until its listener runs. */
struct bo_request {
    enum bo_request_type type;
    uint32_t id;
    const void *data;
    uint32_t len;
    /* Optional. Called by `bo_records_poll`, without the lock, once the change is durable or has
     * failed. */
    void (*listener)(struct bo_request *request, int result);
    uint32_t user_type; /* these two are for the listener */
    void *context;
    struct bo_request *next; /* the store's */
};

struct bo_record_info {
    uint32_t len;
    uint32_t version; /* 1 for a new record, and one more with each update; wraps to 1 */
    bool immortal;
};

struct bo_records {
    struct bo_log log;
    struct bo_keys keys;
    struct bo_request *first;
    struct bo_pair pairs[2];
    uint32_t prefix[2];
};

/* Starts a store on blank flash, or recovers the one that is there; this call does wait for the flash.
 * `slots` is the key cache, as in `bo_map_mount`. */
int bo_records_mount(struct bo_records *records, const struct bo_config *config,
                     struct bo_key_slot *slots, uint32_t slot_count);

/* Queues a request, and does not touch the flash. BO_INVALID if it is queued already. */
int bo_records_submit(struct bo_records *records, struct bo_request *request);

/* Does at most one program or erase for the oldest request. Returns BO_BUSY while any is left, and then
 * BO_OK; results go to the listeners. Only the first poll or read after a BO_IO does more: it mounts
 * again. */
int bo_records_poll(struct bo_records *records);

/* Withdraws the requests that have not begun. Their listeners are not called. */
void bo_records_cancel(struct bo_records *records);

/* Verifies and copies a record. BO_NOT_FOUND. BO_TOO_BIG if it is longer than `capacity`; `info` is set
 * then too. BO_CORRUPT, once, if it has decayed on flash. */
int bo_records_read(struct bo_records *records, uint32_t id, void *buf, uint32_t capacity,
                    struct bo_record_info *info);

/* Gives each ID once, like `bo_map_next`. */
int bo_records_next(struct bo_records *records, struct bo_cursor *cursor, uint32_t *id);

#ifdef __cplusplus
}
#endif

#endif
