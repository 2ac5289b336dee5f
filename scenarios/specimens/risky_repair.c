/* The mount cleans up a torn record by erasing the page and writing the good ones back. That survives
 * one cut, but not another during the repair. */
#include "specimen.h"

int scan(struct kv *kv)
{
    uint8_t good[LARGEST_PAGE];
    int status = sound_scan(kv);
    if (status != KV_OK || !tail_is_torn(kv))
        return status;
    status = kv->port.read(kv->page, good, kv->end - kv->page);
    if (status == KV_OK)
        status = kv->port.erase(kv->page);
    return status == KV_OK ? kv->port.program(kv->page, good, kv->end - kv->page) : status;
}
