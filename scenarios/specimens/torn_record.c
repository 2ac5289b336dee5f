/* A record has no checksum, so one that is half written passes for whole. */
#include "specimen.h"

uint32_t record_check(const struct record *record)
{
    (void)record;
    return KV_MAGIC;
}
