/* A small database of typed records that may be related, in two halves of which one is in use. The
 * store gives each record an ID, from 1, and never gives one twice. fdb_index.h adds tables on top.
 *
 * Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores promise.
 */
#ifndef BROWNOUT_FDB_H
#define BROWNOUT_FDB_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BO_FDB_MAX_LEN 1024

struct bo_fdb {
    struct bo_log log;
    struct bo_keys keys;
    bool knows_last_id; /* which is then in `log.header.counter` */
};

/* A record's bytes, in two pieces that are stored as one. Either may be empty. */
struct bo_fdb_data {
    const void *head;
    uint32_t head_len;
    const void *tail;
    uint32_t tail_len;
};

/* A handle. It follows its record through replacement and compaction; each use brings it up to date. */
struct bo_fdb_record {
    uint32_t id;
    uint32_t parent; /* 0 for none */
    uint32_t len;
    uint8_t type;
    struct bo_record place; /* these two are the store's */
    struct bo_stamp stamp;
};

struct bo_fdb_status {
    uint32_t records;
    uint32_t free; /* bytes of flash left in this half; a record takes about 16 beyond its length */
    uint32_t reclaimable;  /* and what a compaction would add to that */
    uint32_t last_id;      /* the highest given out, or 0 */
    uint32_t page_counter; /* times that a half has been put to use */
};

/* Starts a database on blank flash, or recovers the one that is there. The region's pages are split as
 * evenly as they allow, whatever `config->block_size` says. `slots` is the key cache, as in
 * `bo_map_mount`. */
int bo_fdb_mount(struct bo_fdb *db, const struct bo_config *config, struct bo_key_slot *slots,
                 uint32_t slot_count);

/* Adds a record, and compacts if that makes it fit. With a `parent` other than 0, it is deleted when
 * that one is. `record` may be NULL. BO_FULL, BO_TOO_BIG; BO_NOT_FOUND if the parent is missing. */
int bo_fdb_insert(struct bo_fdb *db, uint8_t type, uint32_t parent, const struct bo_fdb_data *data,
                  struct bo_fdb_record *record);

/* Gives a record new bytes, as one change. Its ID, type and parent stay. Fails like insert. */
int bo_fdb_replace(struct bo_fdb *db, uint32_t id, const struct bo_fdb_data *data);

/* Deletes a record and all that descend from it, as one change. Works when full. BO_NOT_FOUND. */
int bo_fdb_delete(struct bo_fdb *db, uint32_t id);

/* Gives the handle of the record with that ID. BO_NOT_FOUND. */
int bo_fdb_find(struct bo_fdb *db, uint32_t id, struct bo_fdb_record *record);

/* Go through the records of a type in order of ID, to BO_NOT_FOUND. Changes on the way are allowed. */
int bo_fdb_first(struct bo_fdb *db, uint8_t type, struct bo_fdb_record *record);
int bo_fdb_next(struct bo_fdb *db, struct bo_fdb_record *record);

/* Verifies a record, and copies part of it. BO_NOT_FOUND, BO_CORRUPT; BO_INVALID past its end. */
int bo_fdb_read(struct bo_fdb *db, struct bo_fdb_record *record, uint32_t offset, void *buf,
                uint32_t len);

/* Verifies a record and points to its bytes in mapped flash, aligned to 4. The pointer holds until the
 * next change. BO_NOT_FOUND, BO_CORRUPT; BO_INVALID if the flash is not mapped. */
int bo_fdb_pointer(struct bo_fdb *db, struct bo_fdb_record *record, const void **data);

/* Moves the live records to the other half now, so that a later change does not have to. */
int bo_fdb_compact(struct bo_fdb *db);

/* Reads through the half in use, to count its records and its room. */
int bo_fdb_status(struct bo_fdb *db, struct bo_fdb_status *status);

#ifdef __cplusplus
}
#endif

#endif
