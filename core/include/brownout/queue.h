/* A first-in, first-out queue. An entry is any bytes, up to 65,535, that leave an eighth of a
 * block free; `bo_queue_space` gives the exact length.
 *
 * Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores promise.
 */
#ifndef BROWNOUT_QUEUE_H
#define BROWNOUT_QUEUE_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

struct bo_queue {
    struct bo_log log;
    struct bo_fifo fifo;
};

/* Starts a queue on blank flash, or recovers the one that is there. With `overwrite`, a push on a full
 * queue drops the oldest block's entries; on two blocks, the older half of them. */
int bo_queue_mount(struct bo_queue *queue, const struct bo_config *config, bool overwrite);

/* Adds an entry. BO_FULL or BO_TOO_BIG, and nothing has changed. */
int bo_queue_push(struct bo_queue *queue, const void *data, uint32_t len);

/* Copies the oldest entry. BO_NOT_FOUND. BO_TOO_BIG if it is longer than `capacity`; `len` is set then
 * too. BO_CORRUPT, once, if it has decayed on flash. */
int bo_queue_peek(struct bo_queue *queue, void *buf, uint32_t capacity, uint32_t *len);

/* Peeks, and drops the entry if that succeeds. With `len` NULL it only drops. Works on a full queue. */
int bo_queue_pop(struct bo_queue *queue, void *buf, uint32_t capacity, uint32_t *len);

/* Copies each entry in turn from the oldest, like `bo_queue_peek`. After BO_NOT_FOUND the cursor goes
 * on with entries pushed later. BO_STALE once its own entry has been moved, or dropped with its block.
 */
int bo_queue_next(struct bo_queue *queue, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                  uint32_t *len);

/* Drops every entry, as one change. */
int bo_queue_clear(struct bo_queue *queue);

/* What fits without dropping anything. `largest` is exact: a push of that length fits, and a longer one
 * does not. `left` is in bytes of flash; docs/stores/queue.md says what an entry takes. BO_FULL if
 * not even an empty entry fits. */
int bo_queue_space(struct bo_queue *queue, uint32_t *left, uint32_t *largest);

#ifdef __cplusplus
}
#endif

#endif
