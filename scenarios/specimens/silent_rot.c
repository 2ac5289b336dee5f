/* The checksum covers the head of a record and the end of its value, which is enough to tell that it
 * was written to the end, and not that it has stayed so. */
#include "specimen.h"

uint32_t record_check(const struct record *record)
{
    uint32_t tail = 0;
    if (record->len >= sizeof tail)
        memcpy(&tail, record->value + record->len - sizeof tail, sizeof tail);
    return tail ^ record->key ^ record->len ^ record->removed ^ KV_MAGIC;
}
