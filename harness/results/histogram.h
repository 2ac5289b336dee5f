/* Percentiles of any number of values, in fixed memory.
 *
 * A percentile is always a value that was really added: the exact one, or at most 0.8% above it.
 */
#ifndef HARNESS_RESULTS_HISTOGRAM_H
#define HARNESS_RESULTS_HISTOGRAM_H

#include <stdint.h>

/* Each doubling of the value is split into 2^7 buckets. */
enum { HISTOGRAM_BITS = 7, HISTOGRAM_BUCKETS = (64 - HISTOGRAM_BITS + 1) << HISTOGRAM_BITS };

/* Starts zeroed. */
struct histogram {
    uint64_t count;
    struct {
        uint64_t count;
        uint64_t largest;
    } buckets[HISTOGRAM_BUCKETS];
};

void histogram_add(struct histogram *histogram, uint64_t value);
/* The least value that `percent` in 100 do not exceed. 100 gives the largest; no values give 0. */
uint64_t histogram_percentile(const struct histogram *histogram, uint32_t percent);

#endif
