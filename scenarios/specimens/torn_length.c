/* The scan steps over a bad record by its length, which may be torn too. */
#include "specimen.h"

int scan(struct kv *kv)
{
    struct record bad;
    int status = sound_scan(kv);
    if (status != KV_OK || !tail_is_torn(kv))
        return status;
    status = kv->port.read(kv->end, &bad, RECORD_HEAD);
    kv->end += record_size(kv, &bad);
    return status == KV_OK ? kv->port.read(kv->end, &bad, sizeof bad.key) : status;
}
