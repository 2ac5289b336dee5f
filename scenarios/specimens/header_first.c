/* A compaction commits the new page before it has copied anything to it. */
#include "specimen.h"

int compact(struct kv *kv, struct record *change)
{
    int status = kv->port.erase(other_page(kv));
    if (status == KV_OK)
        status = write_header(kv, other_page(kv), kv->generation + 1);
    return status == KV_OK ? copy_records(kv, change) : status;
}
