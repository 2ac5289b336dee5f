/* Entries in order of arrival.
 *
 * 1. An entry is never touched to drop it. A new floor, in a state record or a header, commits that.
 * 2. Only the head is ever copied, so order holds. That wins back the room of pads, marks and floors.
 * 3. A new floor always finds room: in a header, if nowhere else.
 */
#include "fifo.h"

/* Room that entries leave free in the last block, so that a new floor need not cost an erase. */
uint32_t bo_fifo_hold(struct bo_log *log)
{
    const struct bo_fifo *fifo = bo_fifo_of(log);
    return !fifo->pops ? 0 : fifo->overwrite ? log->size / 64 + bo_pair_size(log) / 2 : log->size / 8;
}

static uint32_t hold_with(struct bo_log *log, uint32_t free)
{
    return free > 1 ? 0 : bo_fifo_hold(log);
}

static uint32_t less(uint32_t a, uint32_t b)
{
    return a - bo_min(a, b);
}

/* The most bytes that a copy of the head's entries above `header`'s floor would take. */
static uint32_t head_load(struct bo_log *log, const struct bo_header *header)
{
    struct bo_cursor cursor;
    uint32_t load = 0;
    bo_cursor_enter(log, &cursor, &log->head);
    while (bo_next_in_block(log, &cursor)) {
        if (bo_above_floor(header, &cursor)) {
            load += bo_record_end(log, &cursor.record) - cursor.record.at;
        }
    }
    /* The first two may be short ones that turn long. */
    return load > 0 ? load + 2 * log->granule : 0;
}

/* Room for entries in a copy of the head; 0 where that would not be worth an erase. */
static uint32_t room_in_copy(struct bo_log *log, uint32_t free, uint32_t load)
{
    const struct bo_fifo *fifo = bo_fifo_of(log);
    const uint32_t room = less(bo_capacity(log), load);
    const bool last_resort = fifo->pops && !fifo->overwrite && free == 1;
    /* The replaced block is opened next, so one block could take every other erase for ever. Leaving
     * one head in eight as it is, picked by the golden ratio, hands that role on. */
    const bool rests =
        load > bo_capacity(log) / 4 && log->header.blocks > 3 && log->head.seq * 0x9E3779B1U >> 29 == 0;
    return (room > bo_capacity(log) / 3 && !rests) || last_resort ? less(room, hold_with(log, free))
                                                                  : 0;
}

/* In a store of two blocks: keeps the newest entries that take at most `room`. */
static void keep_newest(struct bo_log *log, uint32_t load, uint32_t room)
{
    struct bo_cursor cursor;
    log->source.block = log->head;
    log->next.floor_seq = log->head.seq;
    bo_cursor_enter(log, &cursor, &log->head);
    while (load > room && bo_next_in_block(log, &cursor)) {
        const uint32_t end = bo_record_end(log, &cursor.record);
        load -= end - cursor.record.at;
        log->next.floor_at = (uint16_t)((end - log->head.base) / 4);
    }
}

static int plan(struct bo_log *log, uint32_t need)
{
    const struct bo_fifo *fifo = bo_fifo_of(log);
    const uint32_t free = bo_count_free(log, false);
    const uint32_t load = head_load(log, &log->next);
    const uint32_t in_copy = room_in_copy(log, free, load);
    const bool is_state = log->change.is_state;
    const uint32_t spares = 1 + fifo->scratch;
    if (in_copy > 0 && in_copy >= need) {
        log->source.block = log->head;
        return BO_OK;
    }

    /* Blocks under the new floor count as free. */
    uint32_t freed = free;
    struct bo_block oldest = {0, 0, 0};
    while (freed <= spares && bo_block_step(log, &oldest, true) && oldest.seq < log->next.floor_seq) {
        freed++;
    }
    if (freed > spares) {
        return BO_OK;
    }
    if (is_state) {
        log->source.block = log->head;
    } else if (fifo->overwrite && oldest.seq == log->head.seq) {
        keep_newest(log, load, bo_min(bo_capacity(log) / 2, bo_capacity(log) - need));
    } else {
        return BO_FULL;
    }
    return BO_OK;
}

static bool keep(struct bo_log *log)
{
    (void)log;
    return true;
}

static void tell(struct bo_log *log, enum bo_event event)
{
    struct bo_fifo *fifo = bo_fifo_of(log);
    if (event != BO_CHANGED || log->change.is_state) {
        memset(&fifo->tail, 0, sizeof fifo->tail);
        fifo->has_tail = false;
    }
}

const struct bo_policy bo_fifo_policy = {plan, keep, tell};

/* The most bytes of flash that one entry can take without dropping any. `total` is for all of them. */
uint32_t bo_fifo_room(struct bo_log *log, uint32_t *total)
{
    const uint32_t free = bo_count_free(log, false);
    const uint32_t fresh = less(free, 1 + bo_fifo_of(log)->scratch);
    const uint32_t most = bo_capacity(log) - bo_fifo_hold(log);
    const uint32_t in_head = less(bo_head_room(log), hold_with(log, free));
    const uint32_t in_copy = room_in_copy(log, free, head_load(log, &log->header));
    const uint32_t room = in_head > in_copy ? in_head : in_copy;
    *total = fresh > 0 ? room + (fresh - 1) * bo_capacity(log) + most : room;
    return fresh > 0 ? most : bo_min(room, most);
}

/* Commits a change that adds, or makes room for, an entry of `len` bytes. */
int bo_fifo_add(struct bo_log *log, struct bo_change *change, uint32_t len)
{
    const uint32_t wanted = bo_footprint(log, 0, len) + bo_fifo_hold(log);
    if (wanted > bo_capacity(log)) {
        return BO_TOO_BIG;
    }
    if (wanted > bo_head_room(log)) {
        change->hold = hold_with(log, bo_count_free(log, false));
    }
    return bo_commit(log, change);
}

int bo_fifo_push(struct bo_log *log, const void *data, uint32_t len)
{
    const struct bo_pair pair = {NULL, 0, len > 0 ? data : "", len};
    return bo_fifo_add(log, &(struct bo_change){.pairs = &pair, .count = 1}, len);
}

/* Puts `tail` on the oldest entry. False if there is none. */
bool bo_fifo_tail(struct bo_log *log)
{
    struct bo_fifo *fifo = bo_fifo_of(log);
    if (!fifo->has_tail) {
        fifo->has_tail = bo_next(log, &fifo->tail);
    }
    return fifo->has_tail;
}

/* Drops the entries before the one under `cursor`, or all if it has run off the end. */
int bo_fifo_drop_to(struct bo_log *log, const struct bo_cursor *cursor, bool on_entry)
{
    struct bo_fifo *fifo = bo_fifo_of(log);
    const uint32_t head = log->head.seq;
    const int status =
        on_entry ? bo_raise_floor(log, cursor->block.seq, cursor->record.at - cursor->block.base)
                 : bo_drop_all(log);
    if (log->head.seq == head) {
        fifo->tail = *cursor;
        fifo->has_tail = on_entry;
    }
    return status;
}

/* Drops the oldest block that has entries. */
int bo_fifo_rotate(struct bo_log *log)
{
    if (!bo_fifo_tail(log)) {
        return BO_NOT_FOUND;
    }
    struct bo_block block = bo_fifo_of(log)->tail.block;
    return bo_block_step(log, &block, true) ? bo_raise_floor(log, block.seq, 0) : bo_drop_all(log);
}
