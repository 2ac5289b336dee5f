/* SplitMix64, as a stream and as a hash of a position. Integers only, so that all machines agree. */
#ifndef SIMFLASH_RANDOM_H
#define SIMFLASH_RANDOM_H

#include <stdint.h>

/* Value number `index` of the stream that `seed` starts. */
static inline uint64_t random_at(uint64_t seed, uint64_t index)
{
    uint64_t z = seed + (index + 1) * UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

static inline uint64_t random_next(uint64_t *state)
{
    const uint64_t value = random_at(*state, 0);
    *state += UINT64_C(0x9E3779B97F4A7C15);
    return value;
}

#endif
