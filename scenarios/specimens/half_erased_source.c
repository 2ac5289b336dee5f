/* A compaction ends by erasing its source. If two pages are valid at boot it is taken to be unfinished,
 * and the source is used again, provided that it reads cleanly. One that is erased from its far end
 * does. */
#include "specimen.h"

int compact(struct kv *kv, struct record *change)
{
    return compact_and_erase_source(kv, change);
}

int load(struct kv *kv)
{
    struct kv source = *kv;
    int status = sound_load(kv);
    source.page = other_page(kv);
    if (status == KV_OK)
        status = read_header(kv, source.page, &source.generation);
    if (status != KV_OK || source.generation == 0)
        return status;
    source.count = 0;
    source.end = first_record(kv, source.page);
    source.loaded = true;
    if (scan(&source) == KV_OK && !tail_is_torn(&source))
        *kv = source;
    return KV_OK;
}
