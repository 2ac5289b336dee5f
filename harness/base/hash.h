/* A fast 64-bit hash, the same on every machine. It tells accidents apart, not forgeries.
 * Calls chain: start from HASH_START and pass each result to the next call.
 */
#ifndef HARNESS_BASE_HASH_H
#define HARNESS_BASE_HASH_H

#include "harness/base/rng.h"

#include <stddef.h>

#define HASH_START UINT64_C(0x62726F776E6F7574)

static inline uint64_t hash_number(uint64_t hash, uint64_t number)
{
    struct rng rng = {hash ^ number};
    return rng_next(&rng) + hash;
}

/* The length counts too, so "ab", "c" differs from "a", "bc". */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length);
/* NULL differs from "". */
uint64_t hash_string(uint64_t hash, const char *string);

#endif
