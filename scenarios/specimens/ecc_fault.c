/* A read that fails its ECC is passed up as a broken chip, on this boot and on every later one. */
#include "specimen.h"

int scan(struct kv *kv)
{
    uint32_t next;
    const int status = sound_scan(kv);
    if (status != KV_OK || !fits(kv, kv->page, kv->end, sizeof next))
        return status;
    return kv->port.read(kv->end, &next, sizeof next);
}
