/* The fifo layer behind a ring in RAM.
 *
 * 1. A frame goes from the ring straight to the link only while the flash holds none, so order holds.
 * 2. One floor commits the sending of all the frames of a call, and one commits a wipe.
 */
#include "fifo.h"
#include "ring.h"

_Static_assert(offsetof(struct bo_spill, fifo) == sizeof(struct bo_log), "bo_fifo_of");

enum { TRAILER = 2 };

static uint32_t frame_len(const struct bo_record *record)
{
    return bo_len(record) - bo_min(bo_len(record), TRAILER);
}

static void count(struct bo_spill *spill)
{
    struct bo_cursor cursor = {0};
    if (spill->counted || spill->must_wipe) {
        return;
    }
    spill->stats.frames = spill->stats.bytes = 0;
    while (bo_next(&spill->log, &cursor)) {
        spill->stats.frames++;
        spill->stats.bytes += frame_len(&cursor.record);
    }
    spill->counted = spill->log.status == BO_OK;
}

/* Ends with marks, so that the next boot has nothing to write. */
static int wipe(struct bo_spill *spill)
{
    struct bo_log *log = &spill->log;
    const uint32_t head = log->head.seq;
    int status = bo_drop_all(log);
    if (status == BO_OK && log->head.seq == head) {
        status = bo_settle(log, log->pos);
    }
    spill->must_wipe = status != BO_OK;
    return status;
}

int bo_spill_mount(struct bo_spill *spill, const struct bo_config *config,
                   const struct bo_spill_config *options)
{
    struct bo_log *log = &spill->log;
    const uint32_t size = options->ring_size;
    bo_log_init(log, sizeof *spill, config, &bo_fifo_policy, BO_KIND_SPILL);
    spill->fifo.pops = true;
    if (options->ring == NULL || options->buffer == NULL || options->send == NULL ||
        (size & (size - 1)) != 0 || size < BO_RING_TAG || options->max_frame > size - BO_RING_TAG) {
        return BO_INVALID;
    }
    if (!bo_lay_out(log, BO_MAX_BLOCKS) ||
        bo_footprint(log, 0, options->max_frame + TRAILER) + bo_fifo_hold(log) > bo_capacity(log)) {
        return BO_GEOMETRY;
    }
    spill->config = *options;
    log->framed = log->never_short = true;
    log->buffer = options->buffer;
    log->buffer_size = BO_SPILL_BUFFER_SIZE(options->max_frame);
    int status = bo_log_mount(log, BO_MAX_BLOCKS);
    if (log->mounted && !options->keep) {
        count(spill);
        spill->stats = (struct bo_spill_stats){.wiped = spill->stats.frames};
        spill->must_wipe = spill->stats.wiped > 0 || log->status != BO_OK;
        if (spill->must_wipe && status == BO_OK && wipe(spill) != BO_OK) {
            log->status = BO_OK;
            status = BO_READ_ONLY;
        }
    }
    return bo_leave(log, status);
}

static int copy_frame(struct bo_log *log, const struct bo_record *record, void *buf, uint32_t capacity,
                      uint32_t *len)
{
    *len = frame_len(record);
    return *len > capacity ? BO_TOO_BIG : bo_read(log, record, 0, buf, *len);
}

/* Sends frames from the flash. `most` ends at 0 unless the flash is then empty and the link ready. */
static int drain(struct bo_spill *spill, uint32_t *most)
{
    struct bo_log *log = &spill->log;
    const struct bo_spill_config *config = &spill->config;
    struct bo_spill_stats *stats = &spill->stats;
    if (spill->unflushed && config->flush != NULL && config->flush(config->context) != BO_OK) {
        return BO_IO;
    }
    spill->unflushed = false;
    bool more = bo_fifo_tail(log);
    bool moved = false;
    struct bo_cursor cursor = spill->fifo.tail;
    while (more && *most > 0) {
        uint32_t len;
        const int status = copy_frame(log, &cursor.record, config->buffer, config->max_frame, &len);
        if (log->status != BO_OK ||
            (status == BO_OK && !config->send(config->context, config->buffer, len))) {
            *most = 0;
            break;
        }
        *most -= status == BO_OK;
        stats->dropped_by_flash += status != BO_OK;
        stats->frames--;
        stats->bytes -= len;
        moved = true;
        more = bo_next(log, &cursor);
    }
    if (!more && log->status == BO_OK) {
        /* What is still counted has decayed since. */
        stats->dropped_by_flash += stats->frames;
        stats->frames = stats->bytes = 0;
    }
    return moved ? bo_fifo_drop_to(log, &cursor, more) : log->status;
}

static bool relay(const struct bo_spill_config *config, const struct bo_frame *frame)
{
    memcpy(config->buffer, frame->first, frame->first_len);
    memcpy(config->buffer + frame->first_len, config->ring, frame->len - frame->first_len);
    return config->send(config->context, config->buffer, frame->len);
}

static int store(struct bo_spill *spill, const struct bo_frame *frame)
{
    struct bo_spill_stats *stats = &spill->stats;
    const struct bo_pair rest = {NULL, 0, spill->config.ring, frame->len - frame->first_len};
    struct bo_change change = {.pairs = &rest,
                               .count = 1,
                               .prefix = frame->first,
                               .prefix_len = frame->first_len,
                               .suffix = &frame->len,
                               .suffix_len = TRAILER};
    const bool capped =
        spill->config.byte_cap != 0 && stats->bytes + frame->len > spill->config.byte_cap;
    const int status = capped ? BO_FULL : bo_fifo_add(&spill->log, &change, frame->len + TRAILER);
    if (status == BO_OK) {
        stats->frames++;
        stats->bytes += frame->len;
        spill->unflushed = true;
    } else if (status == BO_FULL) {
        stats->dropped_at_cap++;
    } else {
        stats->dropped_by_flash++;
    }
    return status;
}

int bo_spill_service(struct bo_spill *spill, uint32_t most)
{
    struct bo_log *log = &spill->log;
    int status = bo_enter(log, true);
    if (status == BO_OK && spill->must_wipe) {
        status = wipe(spill);
    }
    if (log->readable) {
        count(spill);
    }
    /* A flash that has failed stands in the link's way only if it holds frames. */
    const bool holds_none = spill->must_wipe || (spill->counted && spill->stats.frames == 0);
    if (status == BO_OK) {
        status = log->status == BO_OK && most > 0 ? drain(spill, &most) : log->status;
    }
    most = status == BO_OK || holds_none ? most : 0;
    /* Frames put from now on wait for the next call, so a fast producer cannot keep this one going. */
    const uint32_t end = bo_ring_end(spill);
    while (spill->taken != end) {
        const struct bo_frame frame = bo_ring_peek(spill);
        if (most > 0 && relay(&spill->config, &frame)) {
            most--;
        } else if (status != BO_OK && status != BO_FULL) {
            break;
        } else {
            const int stored = store(spill, &frame);
            status = stored != BO_OK ? stored : status;
            most = 0;
        }
        bo_ring_drop(spill, &frame);
    }
    spill->counted = spill->counted && status != BO_IO;
    return bo_leave(log, status);
}

/* Follows the trailer of the frame right before the cursor's. It lies under a granule's padding. */
static bool step_back(struct bo_log *log, struct bo_cursor *cursor)
{
    const uint32_t end = cursor->record.at;
    const bool is_first = end == cursor->block.base + bo_header_size(log);
    for (uint32_t padding = 0; padding < log->granule && !is_first; padding++) {
        struct bo_cursor probe;
        uint16_t len;
        bo_cursor_enter(log, &probe, &cursor->block);
        if (!bo_fetch(log, end - log->granule - padding - TRAILER, &len, TRAILER) ||
            bo_footprint(log, 0, len + (uint32_t)TRAILER) > end - probe.pos) {
            continue;
        }
        probe.pos = end - bo_footprint(log, 0, len + (uint32_t)TRAILER);
        if (bo_next_in_block(log, &probe) && bo_record_end(log, &probe.record) == end) {
            *cursor = probe;
            cursor->epoch = log->head.seq;
            return true;
        }
    }
    return false;
}

/* Across marks, damage and blocks, the way back is found by reading forwards. */
static int previous(struct bo_log *log, struct bo_cursor *cursor)
{
    return cursor->block.seq != 0 && !bo_fifo_is_stale(log, cursor) && step_back(log, cursor)
               ? BO_OK
               : bo_fifo_previous(log, cursor);
}

static int visit(struct bo_spill *spill, int (*step)(struct bo_log *log, struct bo_cursor *cursor),
                 struct bo_cursor *cursor, void *buf, uint32_t capacity, uint32_t *len)
{
    struct bo_log *log = &spill->log;
    const struct bo_cursor before = *cursor;
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = spill->must_wipe ? BO_NOT_FOUND : step(log, cursor);
    }
    if (status == BO_OK) {
        status = copy_frame(log, &cursor->record, buf, capacity, len);
    }
    return bo_leave_walk(log, status, cursor, &before);
}

int bo_spill_next(struct bo_spill *spill, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                  uint32_t *len)
{
    return visit(spill, bo_fifo_next, cursor, buf, capacity, len);
}

int bo_spill_previous(struct bo_spill *spill, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                      uint32_t *len)
{
    return visit(spill, previous, cursor, buf, capacity, len);
}

int bo_spill_stats(struct bo_spill *spill, struct bo_spill_stats *stats)
{
    const int status = bo_enter(&spill->log, false);
    if (status == BO_OK) {
        count(spill);
    }
    *stats = spill->stats;
    stats->dropped_at_put = bo_ring_refused(spill);
    return bo_leave(&spill->log, status);
}
