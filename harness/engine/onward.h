/* Decides how long check 4 goes on under `after: auto`.
 *
 * It is done once the store has moved on to a fresh page. After a torn erase the store must also have
 * used the damaged page: erased and written it anew, or written it and moved on again.
 * It gives up after as many changes as the largest page has bytes (1,024 at least), or once the store
 * has programmed two of the largest pages; after a torn erase, twice the region.
 */
#ifndef HARNESS_ENGINE_ONWARD_H
#define HARNESS_ENGINE_ONWARD_H

#include "harness/engine/device.h"

enum { ONWARD_HOMES = 4 };

struct onward {
    const struct device *device;
    bool going; /* check 4 has begun; before that, each page that is programmed becomes a home */
    struct sim_page last;
    uint32_t homes[ONWARD_HOMES];
    uint32_t home_count;
    uint32_t torn_erased; /* a bit for each of the device's torn pages */
    bool moved, damage_erased, damage_written, damage_passed;
    uint64_t programmed;
};

/* For a device's tap, from the fault on. */
void onward_see(void *context, const struct sim_op *op);
/* Forgets the pages written so far, as the next change shows where the store is now. */
void onward_settle(struct onward *onward);
bool onward_is_done(const struct onward *onward, uint64_t changes);
/* The same caps, for a run that has no goal. */
bool onward_is_capped(const struct onward *onward, uint64_t changes, bool whole_region);

#endif
