/* A key-value store. Keys are any 0 to 255 bytes, and values any bytes that fit in a block with their
 * key (65,535 at most). Blocks are used in a cycle, so they wear evenly.
 *
 * Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores promise.
 */
#ifndef BROWNOUT_MAP_H
#define BROWNOUT_MAP_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BO_MAP_MAX_KEY 255

struct bo_map {
    struct bo_log log;
    struct bo_keys keys;
};

/* Starts a store on blank flash, or recovers the one that is there. `slots` is the key cache, or NULL:
 * with a slot for each key, removed ones included, a get reads only its value. Fewer slots still help.
 */
int bo_map_mount(struct bo_map *map, const struct bo_config *config, struct bo_key_slot *slots,
                 uint32_t slot_count);

/* Adds a key, or replaces its value. BO_FULL or BO_TOO_BIG, and nothing has changed. A value no longer
 * than the old one always fits. */
int bo_map_set(struct bo_map *map, const void *key, uint32_t key_len, const void *value, uint32_t len);

/* Copies a key's value. BO_NOT_FOUND. BO_TOO_BIG if it is longer than `capacity`; `len` is set then
 * too. BO_CORRUPT, once, if the value has decayed on flash. */
int bo_map_get(struct bo_map *map, const void *key, uint32_t key_len, void *buf, uint32_t capacity,
               uint32_t *len);

/* Removes a key, even from a full store. BO_NOT_FOUND. */
int bo_map_remove(struct bo_map *map, const void *key, uint32_t key_len);

/* Sets all the pairs, in order, or none. A pair whose value is NULL removes its key. BO_FULL;
 * BO_TOO_BIG unless they fit in one block together. */
int bo_map_batch(struct bo_map *map, const struct bo_pair *pairs, uint32_t count);

/* Removes every key, as one change. The old bytes stay on flash until their blocks are used again. */
int bo_map_clear(struct bo_map *map);

/* Gives each key once, in no set order, and then BO_NOT_FOUND. `capacity` is as in `bo_map_get`. A
 * change between two calls may bring BO_STALE, and a key that is set meanwhile comes again. */
int bo_map_next(struct bo_map *map, struct bo_cursor *cursor, void *key, uint32_t capacity,
                uint32_t *key_len);

#ifdef __cplusplus
}
#endif

#endif
