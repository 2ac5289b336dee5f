/* A record counts once a closing mark follows it. A mark with weak bits reads as written on one boot
 * and as blank on the next. */
#include "specimen.h"

uint32_t record_size(const struct kv *kv, const struct record *record)
{
    return padded(kv, RECORD_HEAD + record->len + 1);
}

int write_record(const struct kv *kv, uint32_t addr, struct record *record)
{
    record->value[record->len] = 0;
    return kv->port.program(addr, record, record_size(kv, record));
}

int read_record(const struct kv *kv, uint32_t addr, struct record *record)
{
    uint8_t mark = 0;
    int status = sound_read_record(kv, addr, record);
    if (status == KV_OK)
        status = kv->port.read(addr + RECORD_HEAD + record->len, &mark, 1);
    return status == KV_OK && mark != 0 ? KV_MISSING : status;
}
