/* Chooses the block that a keyed store compacts, and the records that outlive it.
 *
 * 1. A record that hides older ones, as a tombstone does, is dropped only from the oldest block.
 * 2. A record that the change supersedes is left behind if the change goes into the same new block.
 *    So a removal, or a value no longer than the old one, always fits.
 * 3. A second block stays free for as long as the store can do without it.
 */
#include "keyed.h"

/* Bytes of a block's newest records. */
struct load {
    uint32_t values;     /* that stay after the change */
    uint32_t superseded; /* by the change */
    uint32_t hiding;     /* tombstones and the like */
};

static bool is_superseded(struct bo_log *log, const struct bo_record *record)
{
    const struct bo_change *change = &log->change;
    for (uint32_t i = 0; i < change->count; i++) {
        const struct bo_pair *pair = &change->pairs[i];
        const struct bo_key key = {
            {pair->key, 0}, pair->key_len, bo_crc(log, 0, pair->key, pair->key_len)};
        if (bo_has_key(log, record, &key)) {
            return true;
        }
    }
    return false;
}

bool bo_keyed_keep(struct bo_log *log)
{
    const struct bo_record *record = &log->source.record;
    return bo_is_latest(log, &log->source) && !(log->with_change && is_superseded(log, record)) &&
           !(log->source_is_oldest && bo_is_absent(log, record));
}

static struct load measure(struct bo_log *log, const struct bo_block *block)
{
    struct load load = {0, 0, 0};
    struct bo_cursor cursor;
    const struct bo_record *record = &cursor.record;
    bo_cursor_enter(log, &cursor, block);
    while (bo_next_in_block(log, &cursor)) {
        if (bo_is_latest(log, &cursor)) {
            uint32_t *sum = bo_is_absent(log, record)    ? &load.hiding
                            : is_superseded(log, record) ? &load.superseded
                                                         : &load.values;
            *sum += bo_footprint(log, bo_key_len(record), bo_len(record));
        }
    }
    return load;
}

int bo_keyed_plan(struct bo_log *log, uint32_t need)
{
    const uint32_t capacity = bo_capacity(log);
    const uint32_t spares = bo_spares(log);
    uint32_t free = bo_count_free(log, false);
    struct bo_block block = {0, 0, 0};
    struct load load = {0, 0, 0};

    /* The oldest blocks may hold nothing that counts. */
    while (free <= spares && bo_block_step(log, &block, true)) {
        if (block.seq >= log->next.floor_seq) {
            load = measure(log, &block);
            if (load.values + load.superseded > 0) {
                break;
            }
            log->next.floor_seq = block.seq + 1;
            log->next.floor_at = 0;
        }
        free++;
    }
    if (free > spares) {
        return BO_OK;
    }

    /* Giving up the second spare is better than a compaction that frees little. */
    const uint32_t want = free > 1 ? bo_min(need + capacity / 4, capacity) : need;
    const struct bo_block oldest = block;
    const bool is_due = log->head.seq - oldest.seq >= bo_keys_of(log)->patience;
    const uint32_t oldest_values = load.values;
    uint32_t least = load.values;    /* to copy from the block that frees most */
    uint32_t eventual = load.values; /* the same, once that block is the oldest */
    log->source.block = oldest;
    while (!(is_due && eventual + want <= capacity) && bo_block_step(log, &block, true)) {
        load = measure(log, &block);
        eventual = bo_min(eventual, load.values);
        if (load.values + load.hiding < least) {
            least = load.values + load.hiding;
            log->source.block = block;
        }
    }
    if (eventual + want > capacity) {
        log->source.block.seq = 0;
        return free > 1 ? BO_OK : BO_FULL;
    }
    if (is_due || least + want > capacity) {
        log->source.block = oldest;
        log->with_change = oldest_values + need <= capacity;
    }
    return BO_OK;
}

/* A whole call, lock included. */
int bo_keyed_remove(struct bo_log *log, const void *key, uint32_t key_len)
{
    const struct bo_pair pair = {key, key_len, NULL, 0};
    struct bo_record record;
    int status = bo_enter(log, true);
    if (status == BO_OK) {
        status = bo_keyed_find(log, key, key_len, &record);
    }
    if (status == BO_OK) {
        status = bo_commit(log, &(struct bo_change){.pairs = &pair, .count = 1});
    }
    return bo_leave(log, status);
}

const struct bo_policy bo_keyed_policy = {bo_keyed_plan, bo_keyed_keep, bo_keyed_tell};
