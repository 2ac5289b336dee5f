/* Seeded random numbers (SplitMix64): the same on every machine, with a state that `=` copies. */
#ifndef HARNESS_BASE_RNG_H
#define HARNESS_BASE_RNG_H

#include <stdint.h>

struct rng {
    uint64_t state;
};

/* Scrambles 64 bits. No two inputs give the same output. */
static inline uint64_t rng_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94D049BB133111EB);
    return x ^ (x >> 31);
}

static inline uint64_t rng_next(struct rng *rng)
{
    rng->state += UINT64_C(0x9E3779B97F4A7C15);
    return rng_mix(rng->state);
}

/* One seed gives many independent streams. */
static inline struct rng rng_seeded(uint64_t seed, uint64_t stream)
{
    struct rng parent = {seed};
    return (struct rng){rng_mix(rng_next(&parent) ^ stream)};
}

/* From 0 to `bound` - 1: the high half of a 64 by 64 bit product. */
static inline uint64_t rng_below(struct rng *rng, uint64_t bound)
{
    uint64_t x = rng_next(rng);
    uint64_t low = (x & UINT32_MAX) * (bound & UINT32_MAX);
    uint64_t middle = (x >> 32) * (bound & UINT32_MAX) + (low >> 32);
    uint64_t cross = (x & UINT32_MAX) * (bound >> 32) + (middle & UINT32_MAX);
    return (x >> 32) * (bound >> 32) + (middle >> 32) + (cross >> 32);
}

#endif
