/* The fifo layer, with entries that are written in pieces and leave a block at a time.
 *
 * 1. A reserved entry is an ordinary record. `bo_fcb_finish` writes the check that commits it.
 * 2. One that is abandoned is voided like one torn by a cut.
 */
#include "fifo.h"

#include <brownout/fcb.h>

_Static_assert(offsetof(struct bo_fcb, fifo) == sizeof(struct bo_log), "bo_fifo_of");

int bo_fcb_mount(struct bo_fcb *fcb, const struct bo_config *config,
                 const struct bo_fcb_config *options)
{
    struct bo_log *log = &fcb->log;
    bo_log_init(log, sizeof *fcb, config, &bo_fifo_policy, BO_KIND_FCB);
    if (options != NULL) {
        log->header.label = options->magic;
        log->header.label_version = options->version;
        fcb->fifo.scratch = options->scratch;
    }
    if (!bo_lay_out(log, BO_MAX_BLOCKS) || fcb->fifo.scratch + 2 > log->header.blocks) {
        return BO_GEOMETRY;
    }
    return bo_leave(log, bo_log_mount(log, BO_MAX_BLOCKS));
}

static void abandon(struct bo_fcb *fcb)
{
    fcb->reserved = false;
    bo_spoil_head(&fcb->log);
}

/* Begins any change but the reserved entry's own. */
static int enter(struct bo_fcb *fcb)
{
    const int status = bo_enter(&fcb->log, true);
    if (status == BO_OK && fcb->reserved) {
        abandon(fcb);
    }
    return status;
}

int bo_fcb_append(struct bo_fcb *fcb, const void *data, uint32_t len)
{
    const int status = enter(fcb);
    return bo_leave(&fcb->log, status != BO_OK ? status : bo_fifo_push(&fcb->log, data, len));
}

int bo_fcb_reserve(struct bo_fcb *fcb, uint32_t len)
{
    struct bo_log *log = &fcb->log;
    int status = enter(fcb);
    if (status == BO_OK) {
        status = bo_fifo_add(log, &(struct bo_change){.need = bo_footprint(log, 0, len)}, len);
    }
    if (status == BO_OK) {
        log->writing.name = 0;
        bo_record_begin(log, bo_shape(BO_DATA, 0, len), (struct bo_bytes){NULL, 0});
        fcb->reserved = true;
        fcb->missing = len;
    }
    return bo_leave(log, status);
}

static int go_on(struct bo_fcb *fcb, const void *data, uint32_t len, bool finish)
{
    struct bo_log *log = &fcb->log;
    (void)bo_lock(log);
    if (!fcb->reserved ||
        (finish ? fcb->missing > 0 : len > fcb->missing || (data == NULL && len > 0))) {
        return bo_leave(log, BO_INVALID);
    }
    bo_put(log, (struct bo_bytes){data, 0}, len);
    fcb->missing -= len;
    if (finish) {
        bo_record_finish(log);
    }
    if (log->status != BO_OK) {
        abandon(fcb);
    } else if (finish) {
        fcb->reserved = false;
        log->end = log->pos;
    }
    return bo_leave(log, BO_OK);
}

int bo_fcb_write(struct bo_fcb *fcb, const void *data, uint32_t len)
{
    return go_on(fcb, data, len, false);
}

int bo_fcb_finish(struct bo_fcb *fcb)
{
    return go_on(fcb, NULL, 0, true);
}

int bo_fcb_use_scratch(struct bo_fcb *fcb)
{
    struct bo_log *log = &fcb->log;
    int status = enter(fcb);
    if (status == BO_OK) {
        const uint32_t scratch = fcb->fifo.scratch;
        fcb->fifo.scratch = 0;
        status = bo_commit(log, &(struct bo_change){.need = bo_capacity(log)});
        fcb->fifo.scratch = scratch;
    }
    return bo_leave(log, status);
}

int bo_fcb_rotate(struct bo_fcb *fcb)
{
    const int status = enter(fcb);
    return bo_leave(&fcb->log, status != BO_OK ? status : bo_fifo_rotate(&fcb->log));
}

int bo_fcb_clear(struct bo_fcb *fcb)
{
    const int status = enter(fcb);
    return bo_leave(&fcb->log, status != BO_OK ? status : bo_drop_all(&fcb->log));
}

/* Moves up to `steps` entries. One is enough to succeed. */
static int move(struct bo_fcb *fcb, struct bo_fcb_entry *entry,
                int (*step)(struct bo_log *log, struct bo_cursor *cursor), uint32_t steps)
{
    struct bo_log *log = &fcb->log;
    const struct bo_cursor before = entry->cursor;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = step(log, &entry->cursor);
    }
    while (status == BO_OK && --steps > 0 && step(log, &entry->cursor) == BO_OK) {
    }
    status = bo_leave_walk(log, status, &entry->cursor, &before);
    entry->len = bo_len(&entry->cursor.record);
    entry->sector = entry->cursor.block.seq;
    return status;
}

int bo_fcb_next(struct bo_fcb *fcb, struct bo_fcb_entry *entry)
{
    return move(fcb, entry, bo_fifo_next, 1);
}

int bo_fcb_previous(struct bo_fcb *fcb, struct bo_fcb_entry *entry)
{
    return move(fcb, entry, bo_fifo_previous, 1);
}

int bo_fcb_last(struct bo_fcb *fcb, uint32_t n, struct bo_fcb_entry *entry)
{
    memset(entry, 0, sizeof *entry);
    return n > 0 ? move(fcb, entry, bo_fifo_previous, n) : BO_NOT_FOUND;
}

int bo_fcb_read(struct bo_fcb *fcb, const struct bo_fcb_entry *entry, uint32_t offset, void *buf,
                uint32_t len)
{
    struct bo_log *log = &fcb->log;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = bo_fifo_is_stale(log, &entry->cursor)
                     ? BO_STALE
                     : bo_read(log, &entry->cursor.record, offset, buf, len);
    }
    return bo_leave(log, status);
}

int bo_fcb_walk(struct bo_fcb *fcb, int (*visit)(void *context, const struct bo_fcb_entry *entry),
                void *context)
{
    struct bo_fcb_entry entry = {0};
    int status;
    while ((status = bo_fcb_next(fcb, &entry)) == BO_OK) {
        status = visit(context, &entry);
        if (status != 0) {
            return status;
        }
    }
    return status == BO_NOT_FOUND ? BO_OK : status;
}

int bo_fcb_is_empty(struct bo_fcb *fcb, bool *empty)
{
    const int status = bo_enter(&fcb->log, false);
    *empty = status != BO_OK || !bo_fifo_tail(&fcb->log);
    return bo_leave(&fcb->log, status);
}
