/* Every boot copies the contents to the other page, which leaves any weak record behind. But to spare
 * the flash, a page that reads blank is used without an erase, and it may have weak bits of its own. */
#include "specimen.h"

int compact(struct kv *kv, struct record *change)
{
    const uint32_t target = other_page(kv);
    int status = is_blank(kv, target, kv->port.page_size) ? KV_OK : kv->port.erase(target);
    if (status == KV_OK)
        status = copy_records(kv, change);
    return status == KV_OK ? write_header(kv, target, kv->generation + 1) : status;
}

int load(struct kv *kv)
{
    if (kv->loaded)
        return sound_load(kv);
    for (int tries = 0; tries < 100; tries++)
        if (sound_load(kv) == KV_OK && compact_only(kv) == KV_OK)
            return KV_OK;
    return KV_FLASH_FAILED;
}
