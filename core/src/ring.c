/* A ring of frames for one producer and one consumer, without a lock.
 *
 * 1. Each counter has one writer, so plain atomic loads and stores do, even on a Cortex-M0.
 * 2. The store of `put` publishes a frame, and the store of `taken` gives its room back.
 * 3. Both count bytes and wrap at 2^32, which the ring's size divides.
 */
#include "ring.h"

#include "log.h"

static void copy_in(const struct bo_spill_config *config, uint32_t at, const uint8_t *bytes,
                    uint32_t len)
{
    for (uint32_t i = 0; i < len; i++) {
        config->ring[(at + i) & (config->ring_size - 1)] = bytes[i];
    }
}

int bo_spill_put(struct bo_spill *spill, const void *frame, uint32_t len)
{
    const struct bo_spill_config *config = &spill->config;
    const uint32_t used = spill->put - __atomic_load_n(&spill->taken, __ATOMIC_ACQUIRE);
    if (len > config->max_frame || BO_RING_TAG + len > config->ring_size - used) {
        __atomic_store_n(&spill->refused, spill->refused + 1, __ATOMIC_RELAXED);
        return len > config->max_frame ? BO_TOO_BIG : BO_FULL;
    }
    copy_in(config, spill->put, (const uint8_t *)&len, BO_RING_TAG);
    copy_in(config, spill->put + BO_RING_TAG, frame, len);
    __atomic_store_n(&spill->put, spill->put + BO_RING_TAG + len, __ATOMIC_RELEASE);
    return BO_OK;
}

/* What `taken` will be once the frames that are in the ring now have left. */
uint32_t bo_ring_end(const struct bo_spill *spill)
{
    return __atomic_load_n(&spill->put, __ATOMIC_ACQUIRE);
}

struct bo_frame bo_ring_peek(const struct bo_spill *spill)
{
    const uint8_t *ring = spill->config.ring;
    const uint32_t mask = spill->config.ring_size - 1;
    const uint32_t len = ring[spill->taken & mask] | (uint32_t)ring[(spill->taken + 1) & mask] << 8;
    const uint32_t at = (spill->taken + BO_RING_TAG) & mask;
    return (struct bo_frame){ring + at, bo_min(len, mask + 1 - at), len};
}

void bo_ring_drop(struct bo_spill *spill, const struct bo_frame *frame)
{
    __atomic_store_n(&spill->taken, spill->taken + BO_RING_TAG + frame->len, __ATOMIC_RELEASE);
}

uint32_t bo_ring_refused(const struct bo_spill *spill)
{
    return __atomic_load_n(&spill->refused, __ATOMIC_RELAXED);
}
