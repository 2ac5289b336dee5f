/* A removal needs room for its own record, which a full store does not have. */
#include "specimen.h"

int commit(struct kv *kv, struct record *change)
{
    if (change->removed && !fits(kv, kv->page, kv->end, record_size(kv, change))) {
        const int status = compact_only(kv);
        if (status != KV_OK)
            return status;
        if (!fits(kv, kv->page, kv->end, record_size(kv, change)))
            return KV_NO_ROOM;
    }
    return sound_commit(kv, change);
}
