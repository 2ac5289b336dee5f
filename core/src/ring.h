/* The consumer's side of the spill's ring. */
#ifndef BROWNOUT_CORE_RING_H
#define BROWNOUT_CORE_RING_H

#include <brownout/spill.h>

enum { BO_RING_TAG = 2 }; /* the length before each frame */

/* A frame in the ring, which may wrap round its end. */
struct bo_frame {
    const uint8_t *first;
    uint32_t first_len;
    uint32_t len; /* the rest is at the ring's start */
};

uint32_t bo_ring_end(const struct bo_spill *spill);
struct bo_frame bo_ring_peek(const struct bo_spill *spill);
void bo_ring_drop(struct bo_spill *spill, const struct bo_frame *frame);
uint32_t bo_ring_refused(const struct bo_spill *spill);

#endif
