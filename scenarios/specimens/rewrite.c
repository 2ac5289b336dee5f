/* Every change reads the page into RAM, erases it and writes it back. */
#include "specimen.h"

int commit(struct kv *kv, struct record *change)
{
    uint8_t records[LARGEST_PAGE];
    uint32_t len = 0;
    change->check = record_check(change);
    for (uint32_t i = 0; i <= kv->count; i++) {
        struct record record = *change;
        if (i < kv->count && read_record(kv, kv->index[i].addr, &record) != KV_OK)
            return KV_FLASH_FAILED;
        if (i < kv->count ? record.key == change->key : record.removed)
            continue;
        if (!fits(kv, 0, first_record(kv, 0) + len, record_size(kv, &record)))
            return KV_NO_ROOM;
        memcpy(records + len, &record, record_size(kv, &record));
        len += record_size(kv, &record);
    }
    int status = kv->port.erase(0);
    if (status == KV_OK)
        status = kv->port.program(first_record(kv, 0), records, len);
    if (status == KV_OK)
        status = write_header(kv, 0, 1);
    return status == KV_OK ? load(kv) : status;
}
