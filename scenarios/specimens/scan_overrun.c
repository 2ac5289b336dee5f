/* The scan looks for one more record even where the last one ended with the page. */
#include "specimen.h"

int scan(struct kv *kv)
{
    struct record next;
    const int status = sound_scan(kv);
    return status == KV_OK ? kv->port.read(kv->end, &next, RECORD_HEAD) : status;
}
