/* One chip's long life through many cuts.
 *
 * 1. Each cut gets all the checks, on the side. The life then goes on from the torn flash itself.
 * 2. Where a cut falls follows from the seed, its number and the life so far. Of each 600 cuts the last
 *    400 are a storm, and the rest hold shorter ones. A storm starts in a compaction, and each of its
 * cuts strikes the recovery from the one before; or the first change, if the recovery writes nothing.
 * 3. A cut answers for the life up to the next one.
 */
#ifndef HARNESS_ENGINE_SOAK_H
#define HARNESS_ENGINE_SOAK_H

#include "harness/engine/checks.h"

/* `device` is fresh from `faults_start`. */
struct soak {
    struct device *device;
    struct pause *pause;
    uint32_t first; /* the number of this life's first cut */
    bool over;      /* the store writes no more */
    uint8_t tear;   /* of the last cut */
};

/* Makes the life's next cut, which is `number`. False if the life was over before it. */
bool soak_cut(struct soak *soak, uint32_t number, struct ending *ending);

#endif
