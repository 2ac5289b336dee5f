/* The layer under `map`, `records` and `fdb`: a log in which the newest record of each key counts. */
#ifndef BROWNOUT_CORE_KEYED_H
#define BROWNOUT_CORE_KEYED_H

#include "log.h"

/* A key in RAM or on flash, with its CRC. */
struct bo_key {
    struct bo_bytes bytes;
    uint32_t len;
    uint32_t name;
};

static inline struct bo_keys *bo_keys_of(struct bo_log *log)
{
    return (struct bo_keys *)(void *)(log + 1);
}

static inline bool bo_is_tombstone(const struct bo_record *record)
{
    return (bo_kind(record) & BO_TOMBSTONE) != 0;
}

/* lookup.c */
bool bo_has_key(struct bo_log *log, const struct bo_record *record, const struct bo_key *key);
bool bo_lookup(struct bo_log *log, const void *key, uint32_t key_len, struct bo_record *record);
bool bo_is_latest(struct bo_log *log, const struct bo_cursor *cursor);
bool bo_is_absent(struct bo_log *log, const struct bo_record *record);
int bo_keyed_find(struct bo_log *log, const void *key, uint32_t key_len, struct bo_record *record);
int bo_keyed_next(struct bo_log *log, struct bo_cursor *cursor);
int bo_copy_key(struct bo_log *log, const struct bo_record *record, void *buf, uint32_t capacity,
                uint32_t *len);
void bo_keyed_tell(struct bo_log *log, enum bo_event event);

/* compact.c */
int bo_keyed_plan(struct bo_log *log, uint32_t need);
bool bo_keyed_keep(struct bo_log *log);
int bo_keyed_remove(struct bo_log *log, const void *key, uint32_t key_len);
extern const struct bo_policy bo_keyed_policy;

#endif
