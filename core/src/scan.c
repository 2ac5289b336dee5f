/* Reads the records of a block, oldest first.
 *
 * 1. Nothing is believed, a length least of all, until its check is right. Where it is not, the scan
 *    tries the next granule.
 * 2. A record is held back until the next one is found, because a mark in between may void it. A mark
 *    may also accept a record whose own check is weak; it then supplies that check.
 */
#include "log.h"

uint32_t bo_check(uint32_t seq, const struct bo_record *record)
{
    const uint32_t shape = record->shape + (bo_is_short(record) ? 8 : 0);
    const uint32_t salt = ((seq * 0x9E3779B1U + shape) * 0x85EBCA6BU + record->at) * 0xC2B2AE35U;
    const uint32_t check = record->sum ^ salt;
    return check + 1 < 2 ? 1 : check;
}

/* Works out where the parts of a record at `record->at` would be. Nothing is proved yet. */
bool bo_parse(struct bo_log *log, const struct bo_cursor *cursor, bool is_short,
              struct bo_record *record)
{
    const uint32_t at = record->at;
    const uint32_t block_end = cursor->block.base + log->size;
    if (is_short) {
        *record = cursor->held;
        record->at = record->value = at;
        if (bo_kind(record) != BO_DATA || bo_len(record) > BO_SHORT_LIMIT) {
            return false;
        }
    } else {
        uint16_t words[3];
        const uint32_t blank = log->blank * 0x101U;
        if (at + 8 > block_end || !bo_fetch(log, at, words, 2)) {
            return false;
        }
        const uint32_t first = words[0] ^ blank;
        const uint32_t kind = first >> 5 & 7;
        uint32_t key_len = first & 31;
        uint32_t len = first >> 8;
        record->key = at + 2;
        if (key_len == BO_LONG_HEADER) {
            if (!bo_fetch(log, at + 2, &words[1], 4)) {
                return false;
            }
            key_len = len;
            len = words[1] ^ blank;
            record->key = at + 6;
            if ((uint16_t)((key_len + len) ^ BO_LENGTH_SALT ^ blank) != words[2]) {
                return false;
            }
        }
        if (kind == 0 || kind == BO_PAD || key_len > log->key_limit) {
            return false;
        }
        record->shape = bo_shape(kind, key_len, len);
        record->value = record->key + key_len;
    }
    return bo_record_end(log, record) <= block_end;
}

/* Whether a record at `record->at` has the right check: `vouched`, or its own where that is 0. */
bool bo_prove(struct bo_log *log, const struct bo_cursor *cursor, uint32_t vouched,
              struct bo_record *record)
{
    if (record->at == log->vouch_at) {
        vouched = log->vouch_check;
    }
    bool is_short = cursor->run == 2;
    for (int form = 0; form < 2; form++, is_short = !is_short) {
        uint32_t check = vouched;
        if (!bo_parse(log, cursor, is_short, record)) {
            continue;
        }
        const uint32_t end = bo_record_end(log, record);
        if (end > cursor->limit ||
            (check == 0 && !bo_fetch(log, end - log->granule, &check, sizeof check)) || check + 1 < 2) {
            continue;
        }
        if (!is_short) {
            record->name = 0;
            if (!bo_digest(log, record->key, bo_key_len(record), &record->name)) {
                continue;
            }
        }
        record->sum = record->name;
        if (bo_digest(log, record->value, bo_len(record), &record->sum) &&
            bo_check(cursor->block.seq, record) == check) {
            return true;
        }
    }
    return false;
}

void bo_cursor_enter(const struct bo_log *log, struct bo_cursor *cursor, const struct bo_block *block)
{
    const struct bo_block copy = *block; /* which may be the cursor's own */
    memset(cursor, 0, sizeof *cursor);
    cursor->block = copy;
    cursor->pos = cursor->done = copy.base + bo_header_size(log);
}

/* The head grows under a cursor, until another block is opened. */
static void find_limit(struct bo_log *log, struct bo_cursor *cursor)
{
    const struct bo_block *block = &cursor->block;
    if (block->seq == log->head.seq) {
        cursor->limit = log->end;
        return;
    }
    uint32_t uncached = 0;
    uint32_t *end = log->config.page_pointers != NULL && block->index < log->config.cached_blocks
                        ? &log->config.page_pointers[block->index]
                        : &uncached;
    if (*end == 0) {
        *end = bo_used_end(log, block->base);
    }
    cursor->limit = *end;
    cursor->closed = true;
}

/* Finds the next valid record or mark, and notes what its place shows. */
static bool find(struct bo_log *log, struct bo_cursor *cursor, struct bo_record *found)
{
    for (found->at = cursor->pos;; found->at += log->granule) {
        if (found->at >= cursor->limit || log->status == BO_IO) {
            return false;
        }
        if (bo_prove(log, cursor, 0, found)) {
            break;
        }
    }
    const bool is_mark = bo_kind(found) == BO_MARK;
    const bool adjacent = found->at == cursor->pos;
    const bool proof =
        is_mark ? adjacent && (cursor->seen & BO_AFTER_MARK) != 0 : (cursor->seen & BO_SEEN_MARK) != 0;
    uint32_t seen =
        (cursor->seen & (BO_SEEN_MARK | BO_SEEN_PROOF | BO_SEEN_DAMAGE)) | (proof ? BO_SEEN_PROOF : 0U);
    if (is_mark) {
        seen |= BO_SEEN_MARK | BO_AFTER_MARK | (proof ? BO_AFTER_PAIR : 0U);
        cursor->run = 0;
    } else {
        const bool alike =
            cursor->run > 0 && found->shape == cursor->held.shape && found->name == cursor->held.name;
        seen |= adjacent ? 0U : BO_SEEN_DAMAGE;
        cursor->run = alike ? 2 : 1;
    }
    cursor->seen = (uint8_t)seen;
    cursor->pos = bo_record_end(log, found);
    return true;
}

/* Acts on the mark in `record`. True if it accepts a record the scan missed, then put there. */
static bool obey(struct bo_log *log, struct bo_cursor *cursor, struct bo_record *record)
{
    uint16_t verdict[BO_VERDICT_LEN / 2];
    if (bo_read(log, record, 0, verdict, sizeof verdict) != BO_OK) {
        return false;
    }
    const uint32_t mark_at = record->at;
    record->at = cursor->block.base + 4U * verdict[0];
    if (cursor->held.at > record->at) {
        cursor->holding = false;
    }
    if (record->at < cursor->done || (cursor->holding && cursor->held.at == record->at)) {
        return false;
    }
    if (record->at < mark_at &&
        bo_prove(log, cursor, verdict[1] | (uint32_t)verdict[2] << 16, record)) {
        return true;
    }
    cursor->seen |= BO_SEEN_DAMAGE;
    return false;
}

/* Moves to the block's next accepted record, state records and dead ones included. */
bool bo_scan(struct bo_log *log, struct bo_cursor *cursor)
{
    if (!cursor->closed) {
        find_limit(log, cursor);
    }
    for (;;) {
        struct bo_record record;
        const bool found = find(log, cursor, &record);
        if (found && bo_kind(&record) == BO_MARK && !obey(log, cursor, &record)) {
            continue;
        }
        const bool release = cursor->holding;
        if (release) {
            cursor->record = cursor->held;
            cursor->done = cursor->held.at + 1;
        }
        cursor->holding = found;
        if (found) {
            cursor->held = record;
        }
        if (release || !found) {
            return release;
        }
    }
}

bool bo_above_floor(const struct bo_header *header, const struct bo_cursor *cursor)
{
    return cursor->block.seq == header->floor_seq
               ? cursor->record.at >= cursor->block.base + 4U * header->floor_at
               : cursor->block.seq > header->floor_seq;
}

/* Moves to the block's next data or tombstone above the floor. */
bool bo_next_in_block(struct bo_log *log, struct bo_cursor *cursor)
{
    while (cursor->block.seq != 0 && bo_scan(log, cursor)) {
        if (bo_kind(&cursor->record) != BO_STATE && bo_above_floor(&log->header, cursor)) {
            return true;
        }
    }
    return false;
}

/* The same through all live blocks. A cursor of zeros is before the oldest. */
bool bo_next(struct bo_log *log, struct bo_cursor *cursor)
{
    while (!bo_next_in_block(log, cursor)) {
        if (!bo_block_step(log, &cursor->block, true)) {
            return false;
        }
        bo_cursor_enter(log, cursor, &cursor->block);
    }
    return true;
}

/* Copies part of a value, and verifies all of it. */
int bo_read(struct bo_log *log, const struct bo_record *record, uint32_t offset, void *buf,
            uint32_t len)
{
    const uint32_t total = bo_len(record);
    uint32_t sum = record->name;
    if (offset > total || len > total - offset) {
        return BO_INVALID;
    }
    if (bo_digest(log, record->value, offset, &sum) &&
        bo_fetch(log, record->value + offset, buf, len)) {
        sum = bo_crc(log, sum, buf, len);
        if (bo_digest(log, record->value + offset + len, total - offset - len, &sum) &&
            sum == record->sum) {
            return BO_OK;
        }
    }
    return BO_CORRUPT;
}

/* Copies a value, less its first `skip` bytes, for a caller. `len` is set even if it does not fit. */
int bo_copy_out(struct bo_log *log, const struct bo_record *record, uint32_t skip, void *buf,
                uint32_t capacity, uint32_t *len)
{
    *len = bo_len(record) - skip;
    return *len > capacity ? BO_TOO_BIG : bo_read(log, record, skip, buf, *len);
}
