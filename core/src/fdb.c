/* The keyed layer on two blocks, with IDs for keys.
 *
 * 1. A record is gone if any of its ancestors is. So the parent's tombstone commits a cascading delete.
 * 2. Each header holds the highest ID so far, since the copy that follows it may drop that record.
 */
#include "fdb_walk.h"

#include <brownout/fdb.h>

_Static_assert(offsetof(struct bo_fdb, keys) == sizeof(struct bo_log), "bo_keys_of");

/* The first `PREFIX_LEN` bytes start each value. */
struct prefix {
    uint32_t parent;
    uint8_t type;
    uint8_t zero;
};

enum { HALVES = 2, PREFIX_LEN = 6 };

/* 0 if it has none. */
static uint32_t id_of(struct bo_log *log, const struct bo_record *record)
{
    uint32_t id;
    uint32_t len;
    return bo_copy_key(log, record, &id, sizeof id, &len) == BO_OK && len == sizeof id ? id : 0;
}

static bool is_orphan(struct bo_log *log, const struct bo_record *record)
{
    struct bo_record ancestor = *record;
    /* A parent is older than its child, which ends the loop on any contents. */
    for (uint32_t child = UINT32_MAX, parent;; child = parent) {
        if (bo_len(&ancestor) < PREFIX_LEN || !bo_fetch(log, ancestor.value, &parent, sizeof parent) ||
            parent >= child) {
            return true;
        }
        if (parent == 0) {
            return false;
        }
        if (!bo_lookup(log, &parent, sizeof parent, &ancestor)) {
            return true;
        }
    }
}

static uint32_t last_id(struct bo_fdb *db)
{
    struct bo_log *log = &db->log;
    struct bo_cursor cursor = {0};
    while (!db->knows_last_id && bo_next(log, &cursor)) {
        const uint32_t id = id_of(log, &cursor.record);
        log->header.counter = id > log->header.counter ? id : log->header.counter;
    }
    db->knows_last_id = true;
    return log->header.counter;
}

static void tell(struct bo_log *log, enum bo_event event)
{
    struct bo_fdb *db = (struct bo_fdb *)(void *)log;
    if (event == BO_FORGET) {
        db->knows_last_id = false;
    } else if (event == BO_OPENING) {
        (void)last_id(db);
    }
    bo_keyed_tell(log, event);
}

int bo_fdb_mount(struct bo_fdb *db, const struct bo_config *config, struct bo_key_slot *slots,
                 uint32_t slot_count)
{
    static const struct bo_policy policy = {bo_keyed_plan, bo_keyed_keep, tell};
    struct bo_log *log = &db->log;
    bo_log_init(log, sizeof *db, config, &policy, BO_KIND_FDB);
    log->key_limit = sizeof(uint32_t);
    log->never_short = true;
    db->keys.slots = slots;
    db->keys.capacity = slots != NULL ? slot_count : 0;
    db->keys.gone = is_orphan;
    return bo_leave(log, bo_log_mount(log, HALVES));
}

static int find(struct bo_log *log, uint32_t id, struct bo_fdb_record *record)
{
    struct bo_record place;
    struct prefix prefix;
    int status = bo_keyed_find(log, &id, sizeof id, &place);
    if (status == BO_OK) {
        status = bo_read(log, &place, 0, &prefix, PREFIX_LEN);
    }
    if (status == BO_OK && log->status == BO_OK) {
        *record = (struct bo_fdb_record){id,          prefix.parent, bo_len(&place) - PREFIX_LEN,
                                         prefix.type, place,         bo_stamp_now(log)};
    }
    return status;
}

static int store(struct bo_log *log, uint32_t id, uint8_t type, uint32_t parent,
                 const struct bo_fdb_data *data)
{
    const struct prefix prefix = {parent, type, 0};
    const struct bo_pair pair = {&id, sizeof id, data->head_len > 0 ? data->head : "", data->head_len};
    if (data->tail == NULL && data->tail_len > 0) {
        return BO_INVALID;
    }
    if (data->head_len > BO_FDB_MAX_LEN || data->tail_len > BO_FDB_MAX_LEN - data->head_len) {
        return BO_TOO_BIG;
    }
    return bo_commit(log, &(struct bo_change){.pairs = &pair,
                                              .count = 1,
                                              .prefix = &prefix,
                                              .prefix_len = PREFIX_LEN,
                                              .suffix = data->tail,
                                              .suffix_len = data->tail_len});
}

int bo_fdb_insert(struct bo_fdb *db, uint8_t type, uint32_t parent, const struct bo_fdb_data *data,
                  struct bo_fdb_record *record)
{
    struct bo_log *log = &db->log;
    struct bo_record place;
    int status = bo_enter(log, true);
    if (status == BO_OK && parent != 0) {
        status = bo_keyed_find(log, &parent, sizeof parent, &place);
    }
    if (status != BO_OK) {
        return bo_leave(log, status);
    }
    const uint32_t id = last_id(db) + 1;
    status = id - 1 < UINT32_MAX - 1 ? store(log, id, type, parent, data) : BO_FULL;
    if (status == BO_OK) {
        log->header.counter = id;
        if (record != NULL) {
            *record = (struct bo_fdb_record){id,   parent,    data->head_len + data->tail_len,
                                             type, log->last, bo_stamp_now(log)};
        }
    }
    return bo_leave(log, status);
}

int bo_fdb_replace(struct bo_fdb *db, uint32_t id, const struct bo_fdb_data *data)
{
    struct bo_log *log = &db->log;
    struct bo_fdb_record old = {0};
    int status = bo_enter(log, true);
    if (status == BO_OK) {
        status = find(log, id, &old);
    }
    if (status == BO_OK) {
        status = store(log, id, old.type, old.parent, data);
    }
    return bo_leave(log, status);
}

int bo_fdb_delete(struct bo_fdb *db, uint32_t id)
{
    return bo_keyed_remove(&db->log, &id, sizeof id);
}

int bo_fdb_find(struct bo_fdb *db, uint32_t id, struct bo_fdb_record *record)
{
    const int status = bo_enter(&db->log, false);
    return bo_leave(&db->log, status != BO_OK ? status : find(&db->log, id, record));
}

uint32_t bo_fdb_walk(struct bo_log *log, struct bo_cursor *cursor, uint8_t type)
{
    while (bo_keyed_next(log, cursor) == BO_OK) {
        const uint32_t id = id_of(log, &cursor->record);
        uint8_t found;
        if (id != 0 && bo_fetch(log, cursor->record.value + offsetof(struct prefix, type), &found, 1) &&
            found == type) {
            return id;
        }
    }
    return 0;
}

static int find_after(struct bo_log *log, uint8_t type, uint32_t after, struct bo_fdb_record *record)
{
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        struct bo_cursor cursor = {0};
        uint32_t least = UINT32_MAX;
        for (uint32_t id; (id = bo_fdb_walk(log, &cursor, type)) != 0;) {
            least = id > after ? bo_min(least, id) : least;
        }
        status = least != UINT32_MAX ? find(log, least, record) : BO_NOT_FOUND;
    }
    return bo_leave(log, status);
}

int bo_fdb_first(struct bo_fdb *db, uint8_t type, struct bo_fdb_record *record)
{
    return find_after(&db->log, type, 0, record);
}

int bo_fdb_next(struct bo_fdb *db, struct bo_fdb_record *record)
{
    return find_after(&db->log, record->type, record->id, record);
}

int bo_fdb_read(struct bo_fdb *db, struct bo_fdb_record *record, uint32_t offset, void *buf,
                uint32_t len)
{
    struct bo_log *log = &db->log;
    int status = bo_enter(log, false);
    if (status == BO_OK && !bo_stamp_holds(log, record->stamp)) {
        status = find(log, record->id, record);
    }
    if (status == BO_OK) {
        status = bo_read(log, &record->place, PREFIX_LEN + bo_min(offset, BO_MAX_BLOCK), buf, len);
    }
    return bo_leave(log, status);
}

int bo_fdb_pointer(struct bo_fdb *db, struct bo_fdb_record *record, const void **data)
{
    const int status = bo_fdb_read(db, record, 0, NULL, 0);
    if (status != BO_OK || db->log.config.flash->mapped == NULL) {
        return status != BO_OK ? status : BO_INVALID;
    }
    *data = db->log.config.flash->mapped + record->place.value + PREFIX_LEN;
    return BO_OK;
}

int bo_fdb_compact(struct bo_fdb *db)
{
    const int status = bo_enter(&db->log, true);
    return bo_leave(&db->log, status != BO_OK ? status : bo_settle(&db->log, BO_CLOSED));
}

int bo_fdb_status(struct bo_fdb *db, struct bo_fdb_status *status)
{
    struct bo_log *log = &db->log;
    const int result = bo_enter(log, false);
    if (result == BO_OK) {
        struct bo_cursor cursor = {0};
        uint32_t unused = bo_capacity(log);
        *status = (struct bo_fdb_status){0, bo_head_room(log), 0, last_id(db), log->head.seq};
        while (bo_keyed_next(log, &cursor) == BO_OK) {
            status->records++;
            unused -= bo_record_end(log, &cursor.record) - cursor.record.at;
        }
        status->reclaimable = unused - status->free;
    }
    return bo_leave(log, result);
}
