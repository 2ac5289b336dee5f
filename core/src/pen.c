/* Writes one record, through the staging buffer.
 *
 * 1. The check goes last, in a granule of its own. That write commits the record.
 * 2. `pos`, `last` and `run` move only once it has, so a record can be begun again.
 */
#include "log.h"

static bool needs_long_header(uint32_t key_len, uint32_t len)
{
    return key_len >= BO_LONG_HEADER || len > UINT8_MAX;
}

/* Bytes of flash for a long record; more than any block has if it cannot be written at all. */
uint32_t bo_footprint(const struct bo_log *log, uint32_t key_len, uint32_t len)
{
    if (key_len > log->key_limit || len > UINT16_MAX) {
        return BO_MAX_BLOCK;
    }
    return bo_align(log, (needs_long_header(key_len, len) ? 6 : 2) + key_len + len) + log->granule;
}

/* The longest value whose record takes at most `room` bytes, or 0. */
uint32_t bo_longest(const struct bo_log *log, uint32_t key_len, uint32_t room)
{
    uint32_t len = bo_min(room, UINT16_MAX);
    while (len > 0 && bo_footprint(log, key_len, len) > room) {
        len--;
    }
    return len;
}

void bo_pen_move(struct bo_log *log, uint32_t addr)
{
    log->out = addr;
    log->fill = 0;
}

static void advance(struct bo_log *log, uint32_t n)
{
    log->fill += n;
    if (log->fill == log->buffer_size) {
        bo_flush(log);
    }
}

/* Adds bytes, and takes them into the sum of the record being written. That shows any misread. */
void bo_put(struct bo_log *log, struct bo_bytes from, uint32_t len)
{
    for (uint32_t done = 0, n; done < len; done += n) {
        uint8_t *to = log->buffer + log->fill;
        n = bo_min(len - done, log->buffer_size - log->fill);
        (void)bo_take(log, from, done, to, n);
        log->writing.sum = bo_crc(log, log->writing.sum, to, n);
        advance(log, n);
    }
}

/* Adds `byte` up to the granule that `to` rounds up to. */
void bo_pen_fill(struct bo_log *log, uint8_t byte, uint32_t to)
{
    while (log->out + log->fill < bo_align(log, to)) {
        log->buffer[log->fill] = byte;
        advance(log, 1);
    }
}

/* Starts a record at `pos`, whose key has the CRC in `writing.name`. Its value is put next. */
void bo_record_begin(struct bo_log *log, uint32_t shape, struct bo_bytes key)
{
    struct bo_record *record = &log->writing;
    record->shape = shape;
    record->at = log->pos;
    const uint32_t key_len = bo_key_len(record);
    const uint32_t len = bo_len(record);
    bo_pen_move(log, log->pos);

    log->alike = log->run > 0 && shape == log->last.shape && record->name == log->last.name &&
                 bo_same(log, key, log->last.key, key_len);
    if (log->alike && log->run == 2 && bo_kind(record) == BO_DATA && len <= BO_SHORT_LIMIT &&
        !log->never_short) {
        record->key = log->last.key;
        record->sum = record->name;
    } else {
        const bool is_long = needs_long_header(key_len, len);
        const uint32_t blank = log->blank * 0x101U;
        const uint32_t first =
            bo_kind(record) << 5 | (is_long ? BO_LONG_HEADER | key_len << 8 : key_len | len << 8);
        const uint16_t words[3] = {(uint16_t)(first ^ blank), (uint16_t)(len ^ blank),
                                   (uint16_t)((key_len + len) ^ BO_LENGTH_SALT ^ blank)};
        bo_put(log, (struct bo_bytes){(const uint8_t *)words, 0}, is_long ? 6 : 2);
        record->key = log->out + log->fill;
        record->sum = 0;
        bo_put(log, key, key_len);
    }
    record->value = log->out + log->fill;
}

void bo_record_finish(struct bo_log *log)
{
    const struct bo_record record = log->writing;
    const uint32_t check = bo_check(log->opening ? log->target.seq : log->head.seq, &record);
    const uint32_t end = bo_record_end(log, &record);
    bo_pen_fill(log, log->blank, end - log->granule);
    /* Bytes programmed at once land in no known order. A burst of 0 is not known either. */
    if (log->config.flash->burst - 1 >= log->granule && !log->framed) {
        bo_flush(log);
    }
    bo_put(log, (struct bo_bytes){(const uint8_t *)&check, 0}, sizeof check);
    bo_pen_fill(log, log->blank, end);
    bo_flush(log);
    if (log->status != BO_OK) {
        return;
    }
    log->pos = end;
    log->run = 0;
    if (bo_kind(&record) != BO_MARK) {
        log->run = log->alike ? 2 : 1;
        log->last = record;
    }
}
