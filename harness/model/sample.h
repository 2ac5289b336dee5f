/* Stands for a value or an entry: its length, a 64-bit hash, and its first bytes for messages.
 * Every value that a store gives back is hashed, so this is the checks' innermost loop.
 */
#ifndef HARNESS_MODEL_SAMPLE_H
#define HARNESS_MODEL_SAMPLE_H

#include "harness/base/rng.h"

#include <stdbool.h>
#include <string.h>

#define SAMPLE_BYTES 8

/* All zero where there is no value. */
struct sample {
    uint64_t hash;
    uint8_t bytes[SAMPLE_BYTES];
    uint32_t length;
    bool present;
};

static inline uint64_t sample_word(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Mixes two words with keys that differ for each `place`. Pairs do not wait on one another. */
static inline uint64_t sample_pair(uint64_t first, uint64_t second, uint64_t place)
{
    uint64_t key = place * UINT64_C(0x9E3779B97F4A7C15);

    first ^= key + UINT64_C(0xA0761D6478BD642F);
    second ^= key + UINT64_C(0xE7037ED1A0B428DB);
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)first * second;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
    return rng_mix(rng_mix(first) + second);
#endif
}

static inline void sample_take(struct sample *sample, const void *value, uint32_t length)
{
    const uint8_t *bytes = value;
    uint64_t hash = 0;

    if (length < SAMPLE_BYTES) {
        memset(sample->bytes, 0, SAMPLE_BYTES);
        for (uint32_t i = 0; i < length; i++) {
            sample->bytes[i] = bytes[i];
            hash = hash << 8 | bytes[i];
        }
        hash = rng_mix(hash << 8 | length);
    } else {
        memcpy(sample->bytes, bytes, SAMPLE_BYTES);
        for (uint32_t at = 0; length - at > 16; at += 16)
            hash += sample_pair(sample_word(bytes + at), sample_word(bytes + at + 8), at);
        /* The last pair overlaps what came before, so that no byte past the end is read. */
        hash += sample_pair(sample_word(bytes + (length < 16 ? 0 : length - 16)),
                            sample_word(bytes + length - 8), length);
    }
    sample->hash = hash;
    sample->length = length;
    sample->present = true;
}

static inline bool sample_equals(const struct sample *a, const struct sample *b)
{
    return a->hash == b->hash && a->length == b->length && a->present == b->present;
}

#endif
