/* The fifo layer, with entries that leave one by one. */
#include "fifo.h"

#include <brownout/queue.h>

_Static_assert(offsetof(struct bo_queue, fifo) == sizeof(struct bo_log), "bo_fifo_of");

int bo_queue_mount(struct bo_queue *queue, const struct bo_config *config, bool overwrite)
{
    struct bo_log *log = &queue->log;
    bo_log_init(log, sizeof *queue, config, &bo_fifo_policy, BO_KIND_QUEUE);
    queue->fifo.overwrite = overwrite;
    queue->fifo.pops = true;
    return bo_leave(log, bo_log_mount(log, BO_MAX_BLOCKS));
}

int bo_queue_push(struct bo_queue *queue, const void *data, uint32_t len)
{
    struct bo_log *log = &queue->log;
    int status = bo_enter(log, true);
    /* Dropping is a change of its own, so there are two free blocks should one have to be retired. */
    while (status == BO_OK && (status = bo_fifo_push(log, data, len)) == BO_FULL &&
           queue->fifo.overwrite) {
        status = bo_fifo_rotate(log);
    }
    return bo_leave(log, status == BO_NOT_FOUND ? BO_FULL : status);
}

static int take(struct bo_queue *queue, bool drop, void *buf, uint32_t capacity, uint32_t *len)
{
    struct bo_log *log = &queue->log;
    int status = bo_enter(log, drop);
    if (status == BO_OK && !bo_fifo_tail(log)) {
        status = BO_NOT_FOUND;
    }
    if (status == BO_OK && len != NULL) {
        status = bo_copy_out(log, &queue->fifo.tail.record, 0, buf, capacity, len);
    }
    if (status == BO_OK && drop) {
        struct bo_cursor next = queue->fifo.tail;
        const bool more = bo_next(log, &next);
        status = bo_fifo_drop_to(log, &next, more);
    }
    return bo_leave(log, status);
}

int bo_queue_peek(struct bo_queue *queue, void *buf, uint32_t capacity, uint32_t *len)
{
    return take(queue, false, buf, capacity, len);
}

int bo_queue_pop(struct bo_queue *queue, void *buf, uint32_t capacity, uint32_t *len)
{
    return take(queue, true, buf, capacity, len);
}

int bo_queue_next(struct bo_queue *queue, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                  uint32_t *len)
{
    struct bo_log *log = &queue->log;
    const struct bo_cursor before = *cursor;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = bo_fifo_next(log, cursor);
    }
    if (status == BO_OK) {
        status = bo_copy_out(log, &cursor->record, 0, buf, capacity, len);
    }
    return bo_leave_walk(log, status, cursor, &before);
}

int bo_queue_clear(struct bo_queue *queue)
{
    return bo_clear(&queue->log);
}

int bo_queue_space(struct bo_queue *queue, uint32_t *left, uint32_t *largest)
{
    struct bo_log *log = &queue->log;
    int status = bo_enter(log, true);
    if (status == BO_OK) {
        const uint32_t room = bo_fifo_room(log, left);
        *largest = bo_longest(log, 0, room);
        status = bo_footprint(log, 0, 0) <= room ? BO_OK : BO_FULL;
    }
    return bo_leave(log, status);
}
