/* The head of a record is written last, to commit it. A blank head is then taken for free space, so
 * the next record lands on the value of one that was never committed. */
#include "specimen.h"

int write_record(const struct kv *kv, uint32_t addr, struct record *record)
{
    const int status = kv->port.program(addr + RECORD_HEAD, record->value, padded(kv, record->len));
    return status == KV_OK ? kv->port.program(addr, record, RECORD_HEAD) : status;
}

bool is_blank(const struct kv *kv, uint32_t addr, uint32_t len)
{
    uint32_t key = 0;
    (void)len;
    return kv->port.read(addr, &key, sizeof key) == KV_OK && key == UINT32_MAX;
}
