/* The keyed layer with the user's own keys. It always compacts the oldest block. */
#include "keyed.h"

#include <brownout/map.h>

_Static_assert(offsetof(struct bo_map, keys) == sizeof(struct bo_log), "bo_keys_of");

int bo_map_mount(struct bo_map *map, const struct bo_config *config, struct bo_key_slot *slots,
                 uint32_t slot_count)
{
    struct bo_log *log = &map->log;
    bo_log_init(log, sizeof *map, config, &bo_keyed_policy, BO_KIND_MAP);
    log->key_limit = BO_MAP_MAX_KEY;
    map->keys.slots = slots;
    map->keys.capacity = slots != NULL ? slot_count : 0;
    return bo_leave(log, bo_log_mount(log, BO_MAX_BLOCKS));
}

int bo_map_batch(struct bo_map *map, const struct bo_pair *pairs, uint32_t count)
{
    struct bo_log *log = &map->log;
    int status = bo_enter(log, true);
    if (status == BO_OK && count > 0) {
        status = bo_commit(log, &(struct bo_change){.pairs = pairs, .count = count});
    }
    return bo_leave(log, status);
}

int bo_map_set(struct bo_map *map, const void *key, uint32_t key_len, const void *value, uint32_t len)
{
    return bo_map_batch(map, &(struct bo_pair){key, key_len, len > 0 ? value : "", len}, 1);
}

int bo_map_get(struct bo_map *map, const void *key, uint32_t key_len, void *buf, uint32_t capacity,
               uint32_t *len)
{
    struct bo_log *log = &map->log;
    struct bo_record record;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = bo_keyed_find(log, key, key_len, &record);
    }
    if (status == BO_OK) {
        status = bo_copy_out(log, &record, 0, buf, capacity, len);
    }
    return bo_leave(log, status);
}

int bo_map_remove(struct bo_map *map, const void *key, uint32_t key_len)
{
    return bo_keyed_remove(&map->log, key, key_len);
}

int bo_map_clear(struct bo_map *map)
{
    return bo_clear(&map->log);
}

int bo_map_next(struct bo_map *map, struct bo_cursor *cursor, void *key, uint32_t capacity,
                uint32_t *key_len)
{
    struct bo_log *log = &map->log;
    const struct bo_cursor before = *cursor;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = bo_keyed_next(log, cursor);
    }
    if (status == BO_OK) {
        status = bo_copy_key(log, &cursor->record, key, capacity, key_len);
    }
    return bo_leave_walk(log, status, cursor, &before);
}
