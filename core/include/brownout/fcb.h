/* A flash circular buffer: a log that is appended to in pieces, read in both directions, and dropped a
 * sector at a time. A sector is a block (docs/format.md), so unequal sectors are grouped or used in
 * part. One sector always stays free, besides the scratch ones. An entry is any bytes that fit in a
 * sector.
 *
 * Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores promise.
 */
#ifndef BROWNOUT_FCB_H
#define BROWNOUT_FCB_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

struct bo_fcb_config {
    uint32_t magic;  /* flash with another one is BO_FOREIGN */
    uint8_t version; /* flash with a lower one is BO_FOREIGN, and with a higher one BO_NEWER */
    uint8_t scratch; /* sectors that only `bo_fcb_use_scratch` opens */
};

struct bo_fcb {
    struct bo_log log;
    struct bo_fifo fifo;
    bool reserved;
    uint32_t missing; /* bytes of the reserved entry */
};

/* Where an entry is. Fill it with zeros to start from either end. */
struct bo_fcb_entry {
    uint32_t len;
    uint32_t sector; /* grows with time; when it changes, a walk has finished a sector */
    struct bo_cursor cursor;
};

/* Starts a buffer on blank flash, or recovers the one that is there. NULL `options` are all zeros. */
int bo_fcb_mount(struct bo_fcb *fcb, const struct bo_config *config,
                 const struct bo_fcb_config *options);

/* Adds an entry in one call. BO_FULL: rotate, and try again. BO_TOO_BIG. */
int bo_fcb_append(struct bo_fcb *fcb, const void *data, uint32_t len);

/* Adds an entry in pieces: reserve, write its bytes in order, finish. Reserve fails like append. Until
 * `bo_fcb_finish` returns, the entry is never served. Any other change abandons it, and so does BO_IO.
 * BO_INVALID for more or fewer bytes than were reserved, or with no entry under way. */
int bo_fcb_reserve(struct bo_fcb *fcb, uint32_t len);
int bo_fcb_write(struct bo_fcb *fcb, const void *data, uint32_t len);
int bo_fcb_finish(struct bo_fcb *fcb);

/* Opens a scratch sector for the entries that follow. BO_FULL if none is left. */
int bo_fcb_use_scratch(struct bo_fcb *fcb);

/* Drops the oldest sector that has entries, as one change. Works on a full buffer. BO_NOT_FOUND. */
int bo_fcb_rotate(struct bo_fcb *fcb);

/* Drops every entry, as one change. */
int bo_fcb_clear(struct bo_fcb *fcb);

/* Move to the next newer or older entry, and skip damaged ones. At the end they return BO_NOT_FOUND and
 * leave `entry` as it is. BO_STALE once its sector has been dropped or moved; only the newest moves. */
int bo_fcb_next(struct bo_fcb *fcb, struct bo_fcb_entry *entry);
int bo_fcb_previous(struct bo_fcb *fcb, struct bo_fcb_entry *entry);

/* Finds the first of the last `n` entries, or the oldest if there are fewer. BO_NOT_FOUND. */
int bo_fcb_last(struct bo_fcb *fcb, uint32_t n, struct bo_fcb_entry *entry);

/* Copies part of an entry, and verifies all of it. BO_INVALID past its end, BO_CORRUPT, BO_STALE. */
int bo_fcb_read(struct bo_fcb *fcb, const struct bo_fcb_entry *entry, uint32_t offset, void *buf,
                uint32_t len);

/* Calls `visit` for each entry from the oldest, without the lock. Stops at, and returns, its first
 * result other than 0. */
int bo_fcb_walk(struct bo_fcb *fcb, int (*visit)(void *context, const struct bo_fcb_entry *entry),
                void *context);

/* Sets `empty` to whether there is no entry. */
int bo_fcb_is_empty(struct bo_fcb *fcb, bool *empty);

#ifdef __cplusplus
}
#endif

#endif
