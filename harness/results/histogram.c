#include "harness/results/histogram.h"

static uint32_t bucket_of(uint64_t value)
{
    if (value >> HISTOGRAM_BITS == 0)
        return (uint32_t)value;
    const uint32_t dropped_bits = 63 - HISTOGRAM_BITS - (uint32_t)__builtin_clzll(value);
    return (dropped_bits << HISTOGRAM_BITS) + (uint32_t)(value >> dropped_bits);
}

void histogram_add(struct histogram *histogram, uint64_t value)
{
    const uint32_t bucket = bucket_of(value);
    histogram->count++;
    histogram->buckets[bucket].count++;
    if (value > histogram->buckets[bucket].largest)
        histogram->buckets[bucket].largest = value;
}

uint64_t histogram_percentile(const struct histogram *histogram, uint32_t percent)
{
    const uint64_t rank = (histogram->count * percent + 99) / 100;
    uint64_t seen = 0;
    for (uint32_t bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++) {
        seen += histogram->buckets[bucket].count;
        if (seen >= rank)
            return histogram->buckets[bucket].largest;
    }
    return 0;
}
