/* A page must be tagged or blank. Half a tag is neither, and the mount gives up. */
#include "specimen.h"

int read_header(const struct kv *kv, uint32_t page, uint32_t *generation)
{
    const int status = sound_read_header(kv, page, generation);
    if (status == KV_OK && *generation == 0 && !is_blank(kv, page, sizeof(struct header)))
        return KV_FLASH_FAILED;
    return status;
}
