/* Carries out one change, in steps that a poll can stop between.
 *
 *     in the head:     [pad, mark, mark,] records
 *     in a new block:  erase, header, copies, records, mark, mark
 *
 * 1. In the head, a record's check commits it. In a new block, the first mark commits everything.
 * 2. Readers see `head`, `header` and `end`, which move only when a change is durable.
 * 3. While the head is unsettled, nothing may happen but a pair of marks in it, or a copy of it.
 * 4. A head is closed for good once another block has been begun, since that block may yet win a mount.
 * 5. A failed write is voided and tried again, then in another block. A block that fails three times
 *    in a row, each time freshly erased, is retired.
 */
#include "log.h"

enum phase { PLAN, PAD, ERASE, HEADER, SEEK, COPY, EMIT, FIRST_MARK, SECOND_MARK, DONE };
enum { HEAD_TRIES = 2, BLOCK_TRIES = 3, CHANGE_TRIES = 12 };

void bo_apply_state(struct bo_header *header, const void *value, uint32_t len)
{
    const size_t field = len == BO_FLOOR_LEN ? offsetof(struct bo_header, floor_seq)
                                             : offsetof(struct bo_header, counter);
    memcpy((uint8_t *)header + field, value, len);
}

/* Where the next record would start. */
static uint32_t frontier(const struct bo_log *log)
{
    return log->pad_to != 0 ? log->pad_to + bo_pair_size(log) : log->pos;
}

uint32_t bo_head_room(const struct bo_log *log)
{
    const uint32_t limit = log->head.base + log->size - log->reserve;
    return limit - bo_min(limit, frontier(log));
}

/* After a record that failed or was left unfinished: the next write will void it, as a boot would. */
void bo_spoil_head(struct bo_log *log)
{
    const uint32_t claimed = log->pad_to != 0 ? log->pad_to : bo_record_end(log, &log->writing);
    log->pos = bo_used_end(log, log->head.base);
    log->pad_to = (claimed > log->pos ? claimed : log->pos) + 2 * log->granule;
    log->unsettled = true;
}

static enum phase plan(struct bo_log *log)
{
    const struct bo_change *change = &log->change;
    log->emitted = 0;
    if (log->unsettled ? frontier(log) <= log->head.base + log->size
                       : change->need + change->hold <= bo_head_room(log)) {
        return log->pad_to != 0 ? PAD : EMIT;
    }

    log->policy->tell(log, BO_OPENING);
    log->next = log->header;
    log->source.block.seq = 0;
    log->with_change = !log->unsettled;
    if (change->is_state) {
        /* The new header carries it, so it takes no room. */
        bo_apply_state(&log->next, change->pairs->value, change->pairs->len);
        log->with_change = true;
        log->emitted = change->count;
    }
    if (log->unsettled) {
        log->source.block = log->head;
    } else {
        const int status = log->policy->plan(log, change->is_state ? 0 : change->need);
        log->status = (int8_t)(log->status != BO_OK ? log->status : status);
    }
    if (log->status == BO_OK && (bo_count_free(log, true) == 0 || log->top_seq == UINT32_MAX)) {
        log->status = BO_IO;
    }
    if (log->status == BO_OK) {
        struct bo_block older = log->source.block;
        log->source_is_oldest = !bo_block_step(log, &older, false) || older.seq < log->next.floor_seq;
        bo_cursor_enter(log, &log->source, &log->source.block);
        log->target.seq = ++log->top_seq;
        log->pad_to = BO_CLOSED;
        log->opening = true;
    }
    return ERASE;
}

/* The header that `target` gets. `next` keeps the floor that decides what is copied. */
static void make_header(struct bo_log *log, struct bo_header *header)
{
    const struct bo_block *source = &log->source.block;
    *header = log->next;
    header->seq = log->target.seq;
    header->erases = log->target_erases;
    header->replaced = 0;
    if (source->seq >= header->floor_seq) {
        if (log->source_is_oldest) {
            header->floor_seq = source->seq + 1;
            header->floor_at = 0;
        } else {
            header->replaced = (uint16_t)(source->index + 1);
        }
    }
    header->check = bo_crc(log, 0, header, offsetof(struct bo_header, check));
}

static void write_header(struct bo_log *log)
{
    struct bo_header header;
    make_header(log, &header);
    log->erased = 0;
    log->pos = log->target.base + bo_header_size(log);
    log->run = 0;
    log->last.at = log->target.base;
    bo_cache_block(log, log->target.index, header.seq);
    bo_pen_move(log, log->target.base);
    bo_put(log, (struct bo_bytes){(const uint8_t *)&header, 0}, sizeof header);
    bo_pen_fill(log, log->blank, log->pos);
    bo_flush(log);
}

static void write_pair(struct bo_log *log, uint32_t kind, const struct bo_pair *pair,
                       const struct bo_change *around)
{
    const uint32_t len = around->prefix_len + pair->len + around->suffix_len;
    log->writing.name = bo_crc(log, 0, pair->key, pair->key_len);
    bo_record_begin(log, bo_shape(kind, pair->key_len, len), (struct bo_bytes){pair->key, 0});
    bo_put(log, (struct bo_bytes){around->prefix, 0}, around->prefix_len);
    bo_put(log, (struct bo_bytes){pair->value, 0}, pair->len);
    bo_put(log, (struct bo_bytes){around->suffix, 0}, around->suffix_len);
    bo_record_finish(log);
}

static void write_mark(struct bo_log *log)
{
    const struct bo_block *block = log->opening ? &log->target : &log->head;
    const uint32_t check = bo_check(block->seq, &log->last);
    const uint16_t verdict[] = {(uint16_t)((log->last.at - block->base) / 4), (uint16_t)check,
                                (uint16_t)(check >> 16)};
    log->writing.name = 0;
    bo_record_begin(log, bo_shape(BO_MARK, 0, sizeof verdict), (struct bo_bytes){NULL, 0});
    bo_put(log, (struct bo_bytes){(const uint8_t *)verdict, 0}, sizeof verdict);
    bo_record_finish(log);
}

static void write_copy(struct bo_log *log)
{
    const struct bo_record *from = &log->source.record;
    log->writing.name = from->name;
    bo_record_begin(log, from->shape & ~(uint32_t)BO_MORE, (struct bo_bytes){NULL, from->key});
    bo_put(log, (struct bo_bytes){NULL, from->value}, bo_len(from));
    /* A fresh check must not bless bytes that were misread. */
    if (log->writing.sum != from->sum) {
        log->status = BO_IO;
    }
    bo_record_finish(log);
    if (log->status == BO_OK) {
        log->policy->tell(log, BO_COPIED);
    }
}

static enum phase emit(struct bo_log *log)
{
    const struct bo_change *change = &log->change;
    if (log->emitted == change->count) {
        if (log->opening) {
            return FIRST_MARK;
        }
        if (change->is_state) {
            bo_apply_state(&log->header, change->pairs->value, change->pairs->len);
            log->safe_floor = log->header.floor_seq;
        }
        log->end = log->pos;
        return DONE;
    }
    const struct bo_pair *pair = &change->pairs[log->emitted];
    const uint32_t kind = change->is_state ? BO_STATE : pair->value != NULL ? BO_DATA : BO_TOMBSTONE;
    write_pair(log, kind | (log->emitted + 1 < change->count ? BO_MORE : 0U), pair, change);
    log->emitted += log->status == BO_OK;
    return EMIT;
}

/* A pair of marks is on flash. */
static enum phase settle(struct bo_log *log)
{
    const bool finished = (log->opening && log->with_change) || log->change.need == 0;
    if (log->opening) {
        make_header(log, &log->header);
        log->head = log->target;
        /* Or a boot after boot could find the head full, and copy it between the same two blocks. */
        log->reserve = log->unsettled ? log->reserve : 0;
        log->strikes = 0;
    }
    log->safe_floor = log->header.floor_seq;
    log->vouch_at = 0;
    log->unsettled = false;
    log->pad_to = 0;
    log->end = log->pos;
    if (log->opening && !finished) {
        log->opening = false;
        log->policy->tell(log, BO_FORGET);
    }
    return finished ? DONE : PLAN;
}

/* Does one step. What it returns is the next one, unless `status` is set. */
static enum phase step(struct bo_log *log)
{
    switch (log->phase) {
    case PLAN:
        return plan(log);
    case PAD:
        bo_pen_move(log, log->pos);
        bo_pen_fill(log, (uint8_t)~log->blank, log->pad_to);
        bo_flush(log);
        log->pos = log->status == BO_OK ? log->pad_to : log->pos;
        return FIRST_MARK;
    case ERASE:
        bo_erase(log, &log->target);
        return HEADER;
    case HEADER:
        write_header(log);
        return SEEK;
    case SEEK:
        while (bo_next_in_block(log, &log->source)) {
            if (bo_above_floor(&log->next, &log->source) && log->policy->keep(log)) {
                return COPY;
            }
        }
        return log->with_change ? EMIT : FIRST_MARK;
    case COPY:
        write_copy(log);
        return SEEK;
    case EMIT:
        return emit(log);
    case FIRST_MARK:
        write_mark(log);
        return SECOND_MARK;
    default:
        write_mark(log);
        return log->status == BO_OK ? settle(log) : PLAN;
    }
}

/* After a failed program or erase. False if there is nothing left to try. */
static bool try_again(struct bo_log *log)
{
    /* The first mark has committed the block. Erasing it now would put a proof over damaged copies. */
    const bool committed = log->opening && log->phase == SECOND_MARK;
    const bool was_opening = log->opening && !committed;
    if (committed && settle(log) == DONE && log->change.count > 0) {
        log->change = (struct bo_change){0};
    }
    log->status = BO_OK;
    log->failures++;
    log->opening = false;
    log->in_doubt = log->in_doubt || (was_opening && log->phase == FIRST_MARK);
    log->policy->tell(log, BO_FORGET);
    if (!was_opening) {
        bo_spoil_head(log);
        log->pad_to = log->failures >= HEAD_TRIES ? BO_CLOSED : log->pad_to;
    } else if (++log->strikes == BLOCK_TRIES) {
        log->strikes = 0;
        /* A new store tries only the blocks in which mount will overlook a cut attempt. */
        if ((log->head.seq == 0 && log->target.index + bo_spares(log) <= log->header.blocks) ||
            !bo_retire(log, log->target.index)) {
            return false;
        }
    }
    return log->failures < CHANGE_TRIES;
}

/* Takes `change->need` as extra room, on top of what the pairs need. */
int bo_change_start(struct bo_log *log, const struct bo_change *change)
{
    struct bo_change *own = &log->change;
    *own = *change;
    for (uint32_t i = 0; i < own->count && own->need < BO_MAX_BLOCK; i++) {
        const struct bo_pair *pair = &own->pairs[i];
        if ((pair->key == NULL && pair->key_len > 0) || (pair->value == NULL && pair->len > 0)) {
            return BO_INVALID;
        }
        own->need += bo_footprint(log, pair->key_len,
                                  own->prefix_len + bo_min(pair->len, BO_MAX_BLOCK) + own->suffix_len);
    }
    log->phase = PLAN;
    log->failures = 0;
    log->strikes = 0;
    log->in_doubt = false;
    return own->need > bo_capacity(log) ? BO_TOO_BIG : BO_OK;
}

/* Goes on with the change until it ends, or the budget does (BO_BUSY). */
int bo_change_run(struct bo_log *log)
{
    while (log->phase != DONE) {
        enum phase next = step(log);
        if (log->status == BO_BUSY) {
            return BO_BUSY;
        }
        log->skip_to = 0;
        if (log->status == BO_WRITE_FAILED) {
            next = PLAN;
            log->status = try_again(log) ? log->status : BO_IO;
        }
        if (log->status != BO_OK) {
            /* Only the flash knows how far this got. */
            log->stale = log->status == BO_IO || log->in_doubt;
            log->readable = !log->stale;
            log->opening = false;
            log->status = log->stale ? BO_IO : BO_OK;
            return log->stale ? BO_IO : BO_FULL;
        }
        log->phase = (uint8_t)next;
    }
    log->policy->tell(log, BO_CHANGED);
    log->opening = false;
    return BO_OK;
}

int bo_commit(struct bo_log *log, const struct bo_change *change)
{
    const int status = bo_change_start(log, change);
    return status != BO_OK ? status : bo_change_run(log);
}

/* Writes a pad up to `pad_to` and a pair of marks, or where those do not fit, a copy of the head. */
int bo_settle(struct bo_log *log, uint32_t pad_to)
{
    log->pad_to = pad_to;
    log->unsettled = true;
    return bo_commit(log, &(struct bo_change){0});
}

int bo_raise_floor(struct bo_log *log, uint32_t seq, uint32_t offset)
{
    const uint32_t floor[] = {seq, offset / 4};
    const struct bo_pair pair = {NULL, 0, floor, BO_FLOOR_LEN};
    return bo_commit(log, &(struct bo_change){.pairs = &pair, .count = 1, .is_state = true});
}

int bo_drop_all(struct bo_log *log)
{
    return bo_raise_floor(log, log->head.seq, log->end - log->head.base);
}

/* A whole call, lock included. */
int bo_clear(struct bo_log *log)
{
    const int status = bo_enter(log, true);
    return bo_leave(log, status != BO_OK ? status : bo_drop_all(log));
}
