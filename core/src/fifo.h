/* The layer under `queue`, `fcb` and `spill`: entries without keys, which leave oldest first. */
#ifndef BROWNOUT_CORE_FIFO_H
#define BROWNOUT_CORE_FIFO_H

#include "log.h"

static inline struct bo_fifo *bo_fifo_of(struct bo_log *log)
{
    return (struct bo_fifo *)(void *)(log + 1);
}

extern const struct bo_policy bo_fifo_policy;

/* fifo.c */
uint32_t bo_fifo_hold(struct bo_log *log);
uint32_t bo_fifo_room(struct bo_log *log, uint32_t *total);
int bo_fifo_add(struct bo_log *log, struct bo_change *change, uint32_t len);
int bo_fifo_push(struct bo_log *log, const void *data, uint32_t len);
bool bo_fifo_tail(struct bo_log *log);
int bo_fifo_rotate(struct bo_log *log);
int bo_fifo_drop_to(struct bo_log *log, const struct bo_cursor *cursor, bool on_entry);

/* walk.c */
bool bo_fifo_is_stale(struct bo_log *log, const struct bo_cursor *cursor);
int bo_fifo_next(struct bo_log *log, struct bo_cursor *cursor);
int bo_fifo_previous(struct bo_log *log, struct bo_cursor *cursor);

#endif
