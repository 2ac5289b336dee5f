/* What the six stores share: their errors, their configuration, and the flash's health.
 *
 * A change that returned BO_OK survives any power cut. The one in flight happens wholly or not at all,
 * and stays that way. So does one that returned BO_IO, from the next mount on. The caller owns all
 * memory, and there is no unmount.
 *
 * A store's struct must not move once mounted. Its members are private, but for the address of `log`.
 * So is everything in brownout/private, and any `bo_` symbol that no public header declares.
 */
#ifndef BROWNOUT_STORE_H
#define BROWNOUT_STORE_H

#include <brownout/flash.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Besides those of `enum bo_status`. */
enum bo_store_status {
    BO_TOO_BIG = -7,    /* can never fit, even in an empty store; or the caller's buffer is too small */
    BO_GEOMETRY = -8,   /* mount: the store cannot serve this region, or was made for another layout */
    BO_FOREIGN = -9,    /* mount: the flash holds something else. It is left untouched */
    BO_NEWER = -10,     /* mount: written by a later version. It is left untouched */
    BO_READ_ONLY = -11, /* mount: the store can be read, but the flash refused the recovery's writes */
    BO_STALE = -12,     /* a cursor's place has been moved or dropped: start again */
    BO_BUSY = -13       /* work remains: call again */
};

/* Mount copies this. Only `flash` is required; leave the rest zero. What it points to must outlive the
 * store. The driver's `read` must report an uncorrectable unit as BO_ECC, not as BO_IO. */
struct bo_config {
    const struct bo_flash *flash;

    /* Called around every use of the store, never nested. Both or neither. */
    void (*lock)(void *context);
    void (*unlock)(void *context);
    void *context;

    /* Replaces `bo_crc32c` by a CRC unit or a larger table. It must give the same results. */
    uint32_t (*crc)(uint32_t crc, const void *data, uint32_t len);

    /* The least size of a block in bytes, up to 1 KiB by default. Smaller pages are grouped. Raise it
     * for larger records. It is part of the layout, so it cannot change once the flash is in use. */
    uint32_t block_size;

    /* Caches of `cached_blocks` words each, one for a block; a word for each page is always enough.
     * `page_states` spares reading block headers, and `page_pointers` finding the end of a block. */
    uint32_t *page_states;
    uint32_t *page_pointers;
    uint32_t cached_blocks;
};

struct bo_health {
    uint32_t blocks;
    uint32_t block_size; /* bytes used of each */
    uint32_t free_blocks;
    uint32_t retired_blocks;
    uint32_t least_erases; /* of one block; 0 while one has never been used */
    uint32_t most_erases;  /* compare this with the chip's endurance */
    uint32_t opened;       /* blocks opened since the store was made */
};

/* A key and its value, for `bo_map_batch`. */
struct bo_pair {
    const void *key;
    uint32_t key_len;
    const void *value;
    uint32_t len;
};

/* The part that all stores share: their member `log`. */
struct bo_log;

/* A walk's place in a store, for calls such as `bo_map_next`. Allocate one for each walk, and fill it
 * with zeros to start, or to start again after BO_STALE. It needs no release, and may be copied. BO_IO
 * and BO_TOO_BIG leave it as it was, so the call can be repeated. Its members are private. */
struct bo_cursor;

/* One key's entry in the key cache of `map`, `records` or `fdb`. Allocate an array and give it to one
 * store's mount. It needs no initial value, and must outlive the store. Its members are private. */
struct bo_key_slot;

/* Reads every block's header. Works on a mounted store of any kind: `bo_health(&map.log, &health)`. */
int bo_health(struct bo_log *log, struct bo_health *health);

/* Erases the next block now, so that the change which needs it does not stall. For idle time. It holds
 * for this boot only: a reset before the block is used costs one more erase. BO_BUSY between the polls
 * of a `records` change. */
int bo_maintain(struct bo_log *log);

/* Erases the whole region, such as after BO_FOREIGN. Not atomic: repeat it after a cut. BO_IO;
 * BO_GEOMETRY for pages that no store can serve. */
int bo_format(const struct bo_flash *flash);

/* CRC-32C (Castagnoli). Start with 0, and pass the result back in to continue. */
uint32_t bo_crc32c(uint32_t crc, const void *data, uint32_t len);

#ifdef __cplusplus
}
#endif

#include <brownout/private/state.h>

#endif
