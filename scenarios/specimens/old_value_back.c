/* A record is struck out in place once it is replaced or removed. A cut write can leave two live
 * records of one key. A removal strikes out both, but the newer first, so a second cut brings back the
 * older. */
#include "specimen.h"

enum { LIVE = 0xFF };

/* Each record ends with a byte that is programmed to strike it out. */
uint32_t record_size(const struct kv *kv, const struct record *record)
{
    return padded(kv, RECORD_HEAD + record->len + 1);
}

int scan(struct kv *kv)
{
    struct record record;
    uint8_t state;
    while (read_record(kv, kv->end, &record) == KV_OK &&
           kv->port.read(kv->end + RECORD_HEAD + record.len, &state, 1) == KV_OK) {
        if (state == LIVE)
            advance(kv, &record);
        else
            kv->end += record_size(kv, &record);
    }
    return KV_OK;
}

static int strike_out(const struct kv *kv, uint32_t addr)
{
    const uint8_t struck = 0;
    struct record record;
    const int status = read_record(kv, addr, &record);
    return status == KV_OK ? kv->port.program(addr + RECORD_HEAD + record.len, &struck, 1) : status;
}

int commit(struct kv *kv, struct record *change)
{
    const struct kv before = *kv;
    uint32_t i = find(kv, change->key);
    int status = KV_OK;
    if (!change->removed) {
        status = sound_commit(kv, change);
        const bool replaced = status == KV_OK && i < before.count && kv->page == before.page;
        return replaced ? strike_out(kv, before.index[i].addr) : status;
    }
    for (; status == KV_OK && i < kv->count; i = find(kv, change->key)) {
        status = strike_out(kv, kv->index[i].addr);
        load(kv);
    }
    return status;
}
