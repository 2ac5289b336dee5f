/* A sorted list of IDs, read again whenever the database has changed. */
#include "fdb_walk.h"

#include <brownout/fdb_index.h>

void bo_fdb_index_init(struct bo_fdb_index *index, struct bo_fdb *db, uint8_t type, uint32_t entry_size,
                       uint32_t *ids, uint32_t capacity)
{
    *index =
        (struct bo_fdb_index){.db = db, .capacity = capacity, .entry_size = entry_size, .type = type};
    index->ids = ids;
}

static void add(struct bo_fdb_index *index, uint32_t id)
{
    uint32_t at = index->count;
    for (; at > 0 && index->ids[at - 1] > id; at--) {
        if (at < index->capacity) {
            index->ids[at] = index->ids[at - 1];
        }
    }
    if (at < index->capacity) {
        index->ids[at] = id;
    }
    index->count = bo_min(index->count + 1, index->capacity);
}

int bo_fdb_index_count(struct bo_fdb_index *index, uint32_t *count)
{
    struct bo_log *log = &index->db->log;
    const int status = bo_enter(log, false);
    if (status == BO_OK && !bo_stamp_holds(log, index->stamp)) {
        struct bo_cursor cursor = {0};
        index->count = 0;
        for (uint32_t id; (id = bo_fdb_walk(log, &cursor, index->type)) != 0;) {
            add(index, id);
        }
        index->stamp = log->status == BO_OK ? bo_stamp_now(log) : (struct bo_stamp){0, 0};
    }
    *count = index->count;
    return bo_leave(log, status);
}

static int id_at(struct bo_fdb_index *index, uint32_t position, uint32_t *id)
{
    uint32_t count;
    const int status = bo_fdb_index_count(index, &count);
    if (status != BO_OK || position >= count) {
        return status != BO_OK ? status : BO_NOT_FOUND;
    }
    *id = index->ids[position];
    return BO_OK;
}

int bo_fdb_index_at(struct bo_fdb_index *index, uint32_t position, void *entry,
                    struct bo_fdb_record *record)
{
    memset(record, 0, sizeof *record);
    const int status = id_at(index, position, &record->id);
    return status != BO_OK ? status : bo_fdb_read(index->db, record, 0, entry, index->entry_size);
}

int bo_fdb_index_position(struct bo_fdb_index *index, uint32_t id, uint32_t *position)
{
    uint32_t found;
    int status;
    for (*position = 0; (status = id_at(index, *position, &found)) == BO_OK && found != id;
         ++*position) {
    }
    return status;
}

int bo_fdb_index_match(struct bo_fdb_index *index, uint32_t *position,
                       bool (*matches)(void *context, const void *entry), void *context, void *entry,
                       struct bo_fdb_record *record)
{
    int status;
    while ((status = bo_fdb_index_at(index, *position, entry, record)) == BO_OK &&
           !matches(context, entry)) {
        ++*position;
    }
    return status;
}

int bo_fdb_index_append(struct bo_fdb_index *index, uint32_t parent, const void *entry,
                        const void *tail, uint32_t tail_len, struct bo_fdb_record *record)
{
    const struct bo_fdb_data data = {entry, index->entry_size, tail, tail_len};
    uint32_t count;
    const int status = bo_fdb_index_count(index, &count);
    if (status != BO_OK || count == index->capacity) {
        return status != BO_OK ? status : BO_FULL;
    }
    return bo_fdb_insert(index->db, index->type, parent, &data, record);
}

int bo_fdb_index_delete(struct bo_fdb_index *index, uint32_t position, uint32_t *id)
{
    const int status = id_at(index, position, id);
    return status != BO_OK ? status : bo_fdb_delete(index->db, *id);
}
