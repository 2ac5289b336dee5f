/* Once both pages have been in use, one missing header is taken for damage, and all is formatted. */
#include "specimen.h"

int choose_page(struct kv *kv)
{
    uint32_t other = 0;
    int status = sound_choose_page(kv);
    if (status == KV_OK)
        status = read_header(kv, other_page(kv), &other);
    if (status != KV_OK || kv->generation < 2 || other != 0)
        return status;
    kv->generation = 0;
    return kv->port.erase(kv->page);
}
