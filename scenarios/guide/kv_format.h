/* What the example store writes: a header at the start of a page, then records. Each is padded to the
 * write unit with the erased value. */
#ifndef KV_FORMAT_H
#define KV_FORMAT_H

#include "kv.h"

#include <stddef.h>

#define KV_MAGIC 0x3150564BU

struct header {
    uint32_t magic;
    uint32_t generation;
    uint32_t check;
};

struct record {
    uint32_t key;
    uint16_t len;
    uint16_t removed;
    uint32_t check;
    uint8_t value[KV_MAX_VALUE + KV_MAX_UNIT];
};

#define RECORD_HEAD ((uint32_t)offsetof(struct record, value))

#endif
