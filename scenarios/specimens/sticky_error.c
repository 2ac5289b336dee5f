/* After one failed write the store refuses all others, until the next boot. */
#include "specimen.h"

static bool failed;

int commit(struct kv *kv, struct record *change)
{
    const int status = failed ? KV_FLASH_FAILED : sound_commit(kv, change);
    failed = status == KV_FLASH_FAILED;
    return status;
}
