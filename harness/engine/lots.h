/* Draws lots among the cuts of one operation, without visiting each cut.
 *
 * 1. Each tear's bytes fall into strata: the operation's head, its middle and its tail.
 * 2. A stratum ranks its bytes so that the first few, however many, lie evenly over it.
 * 3. Keys rise with the rank in equal steps from a random start, and more slowly where cuts are
 *    favoured. So a band of keys is a range of ranks, and counting it takes a multiplication.
 */
#ifndef HARNESS_ENGINE_LOTS_H
#define HARNESS_ENGINE_LOTS_H

#include "harness/engine/cut.h"
#include "simflash/sim.h"

#define KEY_LIMIT (UINT64_C(1) << 32)

/* The cuts whose keys are from `low` up to `high`. */
struct band {
    uint64_t low, high;
};

/* Bytes `first` to `end` of an operation. */
struct stretch {
    struct sim_op op; /* of no length at the end of the workload */
    uint32_t first, end;
    uint32_t tears;
    bool compacts; /* its call erases a page */
    uint64_t seed;
};

enum { LOT_STRATA = 3 };

struct lots {
    struct stratum {
        uint32_t first, end;
        uint32_t low, high; /* the ranks in the band */
        uint32_t step, turn;
    } strata[SIM_TEAR_COUNT][LOT_STRATA];
};

enum lot {
    LOT_BELOW,
    LOT_IN_BAND,
    LOT_OUT /* above the band, or no such cut */
};

/* How many bytes of `op` the tear can strike. The cut at the end counts as one. */
static inline uint32_t tear_bytes(uint8_t tear, const struct sim_op *op)
{
    return op->len == 0 ? 1 : sim_tear_cuts((enum bo_tear)tear, op);
}

uint64_t lots_count(const struct stretch *stretch, struct band band);
void lots_draw(struct lots *lots, const struct stretch *stretch, struct band band);

/* `byte` is within the stretch. */
static inline enum lot lots_find(const struct lots *lots, uint8_t tear, uint32_t byte)
{
    const struct stratum *stratum = lots->strata[tear];

    stratum += (byte >= stratum[0].end) + (byte >= stratum[1].end);
    if (byte >= stratum->end || stratum->high == 0)
        return LOT_OUT;

    uint64_t rank = stratum->step == 0
                        ? 0
                        : ((uint64_t)(byte - stratum->first) * stratum->step + stratum->turn) %
                              (stratum->end - stratum->first);
    return rank < stratum->low ? LOT_BELOW : rank < stratum->high ? LOT_IN_BAND : LOT_OUT;
}

#endif
