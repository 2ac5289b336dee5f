/* A table of the `fdb` records of one type, in order of ID. Each starts with an entry of fixed size,
 * and may go on with a tail: read that with `bo_fdb_read`, from the entry's size.
 *
 * An index lives in RAM only, and notices every change to the database by itself. Positions count from
 * 0, and later ones fall by one when a record is deleted. One thread at a time may use an index.
 */
#ifndef BROWNOUT_FDB_INDEX_H
#define BROWNOUT_FDB_INDEX_H

#include <brownout/fdb.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Its members are private. */
struct bo_fdb_index {
    struct bo_fdb *db;
    uint32_t *ids;
    uint32_t capacity;
    uint32_t count;
    uint32_t entry_size;
    uint8_t type;
    struct bo_stamp stamp;
};

/* `ids` has room for `capacity` records. If the database has more, the index sees the oldest. */
void bo_fdb_index_init(struct bo_fdb_index *index, struct bo_fdb *db, uint8_t type, uint32_t entry_size,
                       uint32_t *ids, uint32_t capacity);

/* Gives the number of records in the index, at most its capacity. */
int bo_fdb_index_count(struct bo_fdb_index *index, uint32_t *count);

/* Copies the entry at `position`, and gives its handle. BO_NOT_FOUND past the end. */
int bo_fdb_index_at(struct bo_fdb_index *index, uint32_t position, void *entry,
                    struct bo_fdb_record *record);

/* Gives the position of the record with that ID. BO_NOT_FOUND. */
int bo_fdb_index_position(struct bo_fdb_index *index, uint32_t id, uint32_t *position);

/* Like `bo_fdb_index_at`, for the first entry from `*position` on that `matches`; moves `*position` to
 * it. */
int bo_fdb_index_match(struct bo_fdb_index *index, uint32_t *position,
                       bool (*matches)(void *context, const void *entry), void *context, void *entry,
                       struct bo_fdb_record *record);

/* Like `bo_fdb_insert`. Also BO_FULL when the index is. */
int bo_fdb_index_append(struct bo_fdb_index *index, uint32_t parent, const void *entry,
                        const void *tail, uint32_t tail_len, struct bo_fdb_record *record);

/* Like `bo_fdb_delete`, and gives the ID that the record had. */
int bo_fdb_index_delete(struct bo_fdb_index *index, uint32_t position, uint32_t *id);

#ifdef __cplusplus
}
#endif

#endif
