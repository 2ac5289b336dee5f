/* A compaction retires its source by clearing a bit of the header, which write-once flash forbids. */
#include "specimen.h"

int compact(struct kv *kv, struct record *change)
{
    const uint32_t retired = KV_MAGIC & (KV_MAGIC - 1);
    const int status = sound_compact(kv, change);
    if (status != KV_OK || kv->generation == 0)
        return status;
    return kv->port.program(kv->page, &retired, sizeof retired);
}
