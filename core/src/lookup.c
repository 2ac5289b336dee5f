/* Finds the newest record of a key, through the key cache where there is one.
 *
 * 1. A record of a batch counts only if records follow it without a gap up to the batch's last.
 * 2. The cache is filled a block at a time, from the newest, and only as far as a lookup needs.
 * 3. A slot always holds its key's newest record, which may be a tombstone. While the cache is
 *    `complete`, a key without a slot is in none of the indexed blocks.
 */
#include "keyed.h"

static struct bo_key key_of(const struct bo_record *record)
{
    return (struct bo_key){{NULL, record->key}, bo_key_len(record), record->name};
}

/* No two keys of up to 4 bytes and one length share a CRC. */
bool bo_has_key(struct bo_log *log, const struct bo_record *record, const struct bo_key *key)
{
    return record->name == key->name && bo_key_len(record) == key->len &&
           (key->len <= sizeof key->name || bo_same(log, key->bytes, record->key, key->len));
}

static bool counts(struct bo_log *log, const struct bo_cursor *cursor)
{
    if (bo_kind(&cursor->record) < BO_MORE) {
        return true;
    }
    struct bo_cursor ahead = *cursor;
    do {
        const uint32_t end = bo_record_end(log, &ahead.record);
        if (!bo_scan(log, &ahead) || ahead.record.at != end) {
            return false;
        }
    } while (bo_kind(&ahead.record) > BO_MORE);
    return true;
}

static struct bo_key_slot *slot_of(struct bo_log *log, const struct bo_key *key)
{
    const struct bo_keys *keys = bo_keys_of(log);
    for (uint32_t i = 0; i < keys->used; i++) {
        if (keys->slots[i].record.name == key->name && bo_has_key(log, &keys->slots[i].record, key)) {
            return &keys->slots[i];
        }
    }
    return NULL;
}

/* Takes in a record of block `seq`, unless a newer block has its key. */
static void note(struct bo_log *log, const struct bo_record *record, uint32_t seq)
{
    struct bo_keys *keys = bo_keys_of(log);
    const struct bo_key key = key_of(record);
    struct bo_key_slot *slot = slot_of(log, &key);
    if (slot == NULL && keys->used < keys->capacity) {
        slot = &keys->slots[keys->used++];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): without slots, the capacity is 0 */
        slot->seq = 0;
    }
    if (slot == NULL) {
        keys->complete = false;
    } else if (slot->seq <= seq) {
        *slot = (struct bo_key_slot){*record, seq};
    }
}

static struct bo_key_slot *cached(struct bo_log *log, const struct bo_key *key)
{
    struct bo_keys *keys = bo_keys_of(log);
    struct bo_key_slot *slot;
    while ((slot = slot_of(log, key)) == NULL && keys->complete) {
        if (keys->reach.seq == 0 && log->head.seq != 0) {
            keys->reach = log->head;
        } else if (!bo_block_step(log, &keys->reach, false)) {
            break;
        }
        struct bo_cursor cursor;
        bo_cursor_enter(log, &cursor, &keys->reach);
        while (bo_next_in_block(log, &cursor)) {
            if (counts(log, &cursor)) {
                note(log, &cursor.record, cursor.block.seq);
            }
        }
    }
    return slot;
}

/* Reads blocks from the newest, up to the first that has the key. */
static bool search(struct bo_log *log, const struct bo_key *key, struct bo_key_slot *found)
{
    struct bo_cursor cursor;
    cursor.block = log->head;
    found->seq = 0;
    do {
        bo_cursor_enter(log, &cursor, &cursor.block);
        while (bo_next_in_block(log, &cursor)) {
            if (bo_has_key(log, &cursor.record, key) && counts(log, &cursor)) {
                *found = (struct bo_key_slot){cursor.record, cursor.block.seq};
            }
        }
    } while (found->seq == 0 && bo_block_step(log, &cursor.block, false));
    return found->seq != 0;
}

/* The key's newest record, whatever it says. */
bool bo_lookup(struct bo_log *log, const void *key, uint32_t key_len, struct bo_record *record)
{
    struct bo_keys *keys = bo_keys_of(log);
    const struct bo_key wanted = {{key, 0}, key_len, bo_crc(log, 0, key, key_len)};
    const struct bo_key_slot *slot = cached(log, &wanted);
    struct bo_key_slot found;
    if (slot == NULL) {
        if (keys->complete || !search(log, &wanted, &found)) {
            return false;
        }
        slot = &found;
        /* A cache that is too small keeps the keys that were asked for last. */
        if (keys->used > 0) {
            keys->slots[wanted.name % keys->used] = found;
        }
    }
    *record = slot->record;
    return true;
}

/* Whether the record under `cursor` counts, and no later one has its key. */
bool bo_is_latest(struct bo_log *log, const struct bo_cursor *cursor)
{
    const struct bo_key key = key_of(&cursor->record);
    const struct bo_key_slot *slot = cached(log, &key);
    if (slot != NULL) {
        return slot->record.at == cursor->record.at;
    }
    struct bo_cursor ahead = *cursor;
    while (bo_next(log, &ahead)) {
        if (bo_has_key(log, &ahead.record, &key) && counts(log, &ahead)) {
            return false;
        }
    }
    return counts(log, cursor);
}

/* Whether a key's newest record leaves it without a value. */
bool bo_is_absent(struct bo_log *log, const struct bo_record *record)
{
    const struct bo_keys *keys = bo_keys_of(log);
    return bo_is_tombstone(record) || (keys->gone != NULL && keys->gone(log, record));
}

int bo_keyed_find(struct bo_log *log, const void *key, uint32_t key_len, struct bo_record *record)
{
    return bo_lookup(log, key, key_len, record) && !bo_is_absent(log, record) ? BO_OK : BO_NOT_FOUND;
}

/* Moves to the next key that has a value. Opening a block moves records, so it ends every walk. */
int bo_keyed_next(struct bo_log *log, struct bo_cursor *cursor)
{
    if (cursor->block.seq != 0 && cursor->epoch != log->head.seq) {
        return BO_STALE;
    }
    bool found;
    do {
        found = bo_next(log, cursor);
    } while (found && (!bo_is_latest(log, cursor) || bo_is_absent(log, &cursor->record)));
    cursor->epoch = log->head.seq;
    return found ? BO_OK : BO_NOT_FOUND;
}

/* Like `bo_copy_out`, with the key seen as the value of a record that has none. */
int bo_copy_key(struct bo_log *log, const struct bo_record *record, void *buf, uint32_t capacity,
                uint32_t *len)
{
    const struct bo_record key = {
        .value = record->key, .sum = record->name, .shape = bo_shape(0, 0, bo_key_len(record))};
    return bo_copy_out(log, &key, 0, buf, capacity, len);
}

/* Drops the slots of records that were not copied into the new head. */
static void sweep(struct bo_log *log)
{
    struct bo_keys *keys = bo_keys_of(log);
    for (uint32_t i = keys->used; i-- > 0;) {
        if (keys->slots[i].seq < log->header.floor_seq || keys->slots[i].seq == log->source.block.seq) {
            keys->slots[i] = keys->slots[--keys->used];
        }
    }
}

void bo_keyed_tell(struct bo_log *log, enum bo_event event)
{
    struct bo_keys *keys = bo_keys_of(log);
    const bool one_pair = log->change.count == 1 && !log->change.is_state;
    if (event == BO_COPIED) {
        note(log, &log->last, log->target.seq);
    } else if (event == BO_CHANGED && one_pair && (keys->complete || !log->opening)) {
        if (log->opening) {
            sweep(log);
        }
        note(log, &log->last, log->head.seq);
    } else if (event != BO_OPENING) {
        keys->used = 0;
        keys->reach.seq = 0;
        /* Copies already made are in no block that indexing would read. */
        keys->complete = keys->capacity > 0 && (event == BO_CHANGED || !log->opening);
    }
}
