/* Rebuilds a log's RAM from the flash, and guards every call into it.
 *
 * 1. Nothing is written until every header has been found to be ours.
 * 2. A newest block that was never committed is erased, so that it cannot win a later mount.
 * 3. What mount makes of the head's last record is written down before it returns.
 */
#include "log.h"

enum { LONE_MARK_READS = 24, TAIL_READS = 32, ERASE_TRIES = 3 };

/* Also clears the rest of the store that the log begins. */
void bo_log_init(struct bo_log *log, size_t store_size, const struct bo_config *config,
                 const struct bo_policy *policy, enum bo_store_kind kind)
{
    memset(log, 0, store_size);
    log->config = *config;
    if (config->crc == NULL) {
        log->config.crc = bo_crc32c;
    }
    log->policy = policy;
    log->buffer = (uint8_t *)log->staging;
    log->buffer_size = sizeof log->staging;
    log->header.magic = BO_MAGIC;
    log->header.version = BO_VERSION;
    log->header.kind = (uint8_t)kind;
}

int bo_identify(const struct bo_header *found, const struct bo_header *ours)
{
    if (memcmp(found, ours, offsetof(struct bo_header, replaced)) == 0) {
        return BO_OK;
    }
    if (found->version > BO_VERSION) {
        return BO_NEWER;
    }
    if (memcmp(found, ours, offsetof(struct bo_header, size)) != 0 ||
        found->label_version < ours->label_version) {
        return BO_FOREIGN;
    }
    return found->label_version > ours->label_version ? BO_NEWER : BO_GEOMETRY;
}

/* Makes the newest block before `ceiling` the head. */
static int find_head(struct bo_log *log, uint32_t ceiling)
{
    struct bo_header *ours = &log->header;
    memset(&ours->replaced, 0, sizeof *ours - offsetof(struct bo_header, replaced));
    ours->floor_seq = 1;
    ours->erases = 1;
    log->head = (struct bo_block){0, 0, 0};
    for (uint32_t index = 0; index < ours->blocks; index++) {
        struct bo_header found;
        if (!bo_read_header(log, index, &found)) {
            found.seq = 0;
        } else {
            const int status = bo_identify(&found, ours);
            if (status != BO_OK) {
                return status;
            }
        }
        bo_cache_block(log, index, found.seq);
        if (found.seq > log->head.seq && found.seq <= ceiling) {
            log->head = (struct bo_block){found.seq, index, bo_block_base(log, index)};
            *ours = found;
        }
    }
    log->safe_floor = ours->floor_seq;
    return log->status;
}

static void scan_head(struct bo_log *log)
{
    const struct bo_record *record = &log->source.record;
    while (bo_scan(log, &log->source)) {
        uint8_t state[BO_FLOOR_LEN];
        log->safe_floor = log->header.floor_seq;
        const uint32_t len = bo_min(bo_len(record), sizeof state);
        if (bo_kind(record) == BO_STATE && bo_read(log, record, 0, state, len) == BO_OK) {
            bo_apply_state(&log->header, state, len);
        }
    }
}

/* Accepts a torn record whose check is right on any of many reads. Boots then agree on it even where
 * the flash is too worn to take their decision. */
static void rescue_tail(struct bo_log *log)
{
    struct bo_cursor *cursor = &log->source;
    struct bo_record torn = {.at = cursor->pos};
    cursor->limit = log->head.base + log->size;
    bool whole = false;
    for (int reads = 0; reads < TAIL_READS && torn.at < log->pos && !whole; reads++) {
        whole = bo_prove(log, cursor, 0, &torn);
    }
    if (whole) {
        log->vouch_at = torn.at;
        log->vouch_check = bo_check(log->head.seq, &torn);
        log->end = bo_record_end(log, &torn);
        log->pos = log->end > log->pos ? log->end : log->pos;
        scan_head(log);
    }
}

/* Reads the head through, with `source`. True if it is committed. */
static bool read_head(struct bo_log *log)
{
    struct bo_cursor *cursor = &log->source;
    log->pos = log->end = bo_used_end(log, log->head.base);
    for (int reads = 0; reads < LONE_MARK_READS; reads++) {
        bo_cursor_enter(log, cursor, &log->head);
        cursor->record.at = log->head.base;
        scan_head(log);
        if ((cursor->seen & BO_SEEN_PROOF) != 0) {
            break;
        }
        if ((cursor->seen & (BO_SEEN_MARK | BO_SEEN_DAMAGE)) != BO_SEEN_MARK) {
            return false;
        }
    }
    return true;
}

/* Sets the pen behind all that a record in flight could have touched, and pins what was read. */
static void take_up_head(struct bo_log *log)
{
    const struct bo_cursor *cursor = &log->source;
    uint32_t touched = log->pos;
    for (int is_short = 0; is_short <= (cursor->run == 2); is_short++) {
        struct bo_record torn = {.at = cursor->pos};
        if (bo_parse(log, cursor, is_short, &torn) && bo_record_end(log, &torn) > touched) {
            touched = bo_record_end(log, &torn);
        }
    }
    log->pad_to = touched + 2 * log->granule;
    log->unsettled = (cursor->seen & BO_AFTER_PAIR) == 0 || cursor->pos != log->pos;
    log->reserve = bo_min(2 * bo_pair_size(log) + BO_SHORT_LIMIT, log->size / 8);

    log->last = cursor->record;
    log->end = log->head.base;
    if (log->last.at != log->head.base) {
        log->end = bo_record_end(log, &log->last);
        log->vouch_at = log->last.at;
        log->vouch_check = bo_check(log->head.seq, &log->last);
    }
}

/* False if the head will not erase. */
static bool discard_head(struct bo_log *log)
{
    for (int tries = 0; tries < ERASE_TRIES; tries++) {
        log->target_erases = log->header.erases + 1;
        bo_erase(log, &log->head);
        if (log->status != BO_WRITE_FAILED) {
            return true;
        }
        log->status = BO_OK;
    }
    return false;
}

static int recover(struct bo_log *log)
{
    uint16_t stuck[BO_RETIRED_SLOTS + 1]; /* uncommitted blocks that would not erase */
    uint32_t stuck_count = 0;
    log->readable = false;
    log->policy->tell(log, BO_FORGET);
    for (uint32_t ceiling = UINT32_MAX;;) {
        const int status = find_head(log, ceiling);
        if (status != BO_OK) {
            return status;
        }
        log->top_seq = stuck_count == 0 ? log->head.seq : log->top_seq;
        if (log->head.seq == 0 || read_head(log)) {
            break;
        }
        if (!discard_head(log)) {
            ceiling = log->head.seq - 1;
            stuck[bo_min(stuck_count, BO_RETIRED_SLOTS)] = (uint16_t)log->head.index;
            stuck_count += stuck_count <= BO_RETIRED_SLOTS;
        }
    }

    if (log->head.seq != 0) {
        rescue_tail(log);
        take_up_head(log);
    }
    bool writable = true;
    for (uint32_t i = 0; i < stuck_count; i++) {
        writable = bo_retire(log, stuck[i]);
        log->pad_to = BO_CLOSED;
    }
    if (log->head.seq == 0) {
        const int status = bo_claim(log);
        if (status != BO_OK) {
            return status;
        }
        log->pad_to = BO_CLOSED;
        log->unsettled = true;
    }
    if (log->status != BO_OK) {
        return log->status;
    }
    log->stale = !writable || (log->unsettled && bo_settle(log, log->pad_to) != BO_OK);
    log->readable = true;
    log->status = BO_OK;
    log->policy->tell(log, BO_FORGET);
    return log->stale ? BO_READ_ONLY : BO_OK;
}

/* Takes the lock, like `bo_enter`: the caller ends with `bo_leave`. */
int bo_log_mount(struct bo_log *log, uint32_t most_blocks)
{
    (void)bo_lock(log);
    const int status = bo_lay_out(log, most_blocks) ? recover(log) : BO_GEOMETRY;
    log->mounted = log->readable;
    return status;
}

/* Comes before every change. After a failure, RAM is rebuilt from the flash. */
int bo_refresh(struct bo_log *log)
{
    return log->stale && recover(log) != BO_OK ? BO_IO : BO_OK;
}

/* Begins a call that does not touch the flash. Whatever it returns, the caller ends with `bo_leave`. */
int bo_lock(struct bo_log *log)
{
    if (log->config.lock != NULL) {
        log->config.lock(log->config.context);
    }
    log->status = BO_OK;
    log->budget = -1;
    return log->mounted ? BO_OK : BO_INVALID;
}

/* Begins any other call. Reads go on when a refresh cannot write. */
int bo_enter(struct bo_log *log, bool to_write)
{
    if (bo_lock(log) != BO_OK) {
        return BO_INVALID;
    }
    const int status = to_write || !log->readable ? bo_refresh(log) : BO_OK;
    return to_write || !log->readable ? status : BO_OK;
}

int bo_leave(struct bo_log *log, int result)
{
    if (log->status == BO_IO || log->status == BO_WRITE_FAILED) {
        result = BO_IO;
    }
    if (result == BO_IO || result == BO_CORRUPT) {
        log->policy->tell(log, BO_FORGET);
    }
    if (log->config.unlock != NULL) {
        log->config.unlock(log->config.context);
    }
    return result;
}

/* Ends a step of a walk. One worth repeating puts the cursor back, so that nothing is skipped. */
int bo_leave_walk(struct bo_log *log, int result, struct bo_cursor *cursor,
                  const struct bo_cursor *before)
{
    result = bo_leave(log, result);
    if (result == BO_TOO_BIG || result == BO_IO) {
        *cursor = *before;
    }
    return result;
}
