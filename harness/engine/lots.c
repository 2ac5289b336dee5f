#include "harness/engine/lots.h"

#include "harness/base/hash.h"

enum { EDGE = 4 }; /* bytes in a head or a tail */

/* How much likelier a cut is to be sampled than one in the middle of a plain program. */
enum { FAVOUR_COMPACTION = 2, FAVOUR_EDGE = 4, FAVOUR_ERASE_EDGE = 32 };

static uint32_t clamp(uint32_t value, uint32_t least, uint32_t most)
{
    return value > most ? (most > least ? most : least) : value > least ? value : least;
}

/* Rank r has the key (r + start / 2^32) * KEY_LIMIT / (count * favour). */
static uint32_t ranks_below(uint64_t key, uint32_t count, uint32_t favour, uint32_t start)
{
    if (key * favour >= KEY_LIMIT)
        return count;

    uint64_t reach = key * favour * count;
    return reach <= start ? 0 : (uint32_t)((reach - start - 1) / KEY_LIMIT + 1);
}

static uint32_t favour_of(const struct stretch *stretch, bool edge)
{
    bool erase = stretch->op.kind == SIM_ERASE || stretch->op.len == 0;
    uint32_t favour = !edge ? 1 : erase ? FAVOUR_ERASE_EDGE : FAVOUR_EDGE;

    return stretch->compacts ? favour * FAVOUR_COMPACTION : favour;
}

/* All but their steps. */
static void stratify(struct stratum strata[LOT_STRATA], const struct stretch *stretch, uint8_t tear,
                     struct band band)
{
    uint32_t length = stretch->op.len, first = stretch->first;
    uint32_t end =
        clamp(stretch->tears >> tear & 1 ? tear_bytes(tear, &stretch->op) : 0, first, stretch->end);
    const uint32_t ends[LOT_STRATA] = {EDGE, length > EDGE ? length - EDGE : 0, end};

    for (size_t i = 0; i < LOT_STRATA; first = strata[i++].end) {
        struct stratum *stratum = &strata[i];
        *stratum = (struct stratum){.first = first, .end = clamp(ends[i], first, end)};

        uint32_t count = stratum->end - first, favour = favour_of(stretch, i != 1);
        if (count == 0)
            continue;
        uint64_t draw = hash_number(stretch->seed, (uint64_t)first << 8 | tear);
        stratum->low = ranks_below(band.low, count, favour, (uint32_t)draw);
        stratum->high = ranks_below(band.high, count, favour, (uint32_t)draw);
        stratum->turn = (uint32_t)((draw >> 32) * count >> 32);
    }
}

uint64_t lots_count(const struct stretch *stretch, struct band band)
{
    struct stratum strata[LOT_STRATA];
    uint64_t count = 0;

    for (uint8_t tear = 0; stretch->tears >> tear != 0; tear++) {
        stratify(strata, stretch, tear, band);
        for (size_t i = 0; i < LOT_STRATA; i++)
            count += strata[i].high - strata[i].low;
    }
    return count;
}

static bool are_coprime(uint32_t a, uint32_t b)
{
    while (b != 0) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a == 1;
}

/* Steps of about the golden ratio reach every rank once, and keep near ranks far apart. */
static uint32_t golden_step(uint32_t count)
{
    uint32_t step = (uint32_t)(count * UINT64_C(0x9E3779B9) >> 32);

    while (!are_coprime(count, step))
        step++;
    return step;
}

void lots_draw(struct lots *lots, const struct stretch *stretch, struct band band)
{
    for (uint8_t tear = 0; tear < (uint8_t)SIM_TEAR_COUNT; tear++) {
        stratify(lots->strata[tear], stretch, tear, band);
        for (struct stratum *stratum = lots->strata[tear]; stratum < lots->strata[tear] + LOT_STRATA;
             stratum++) {
            uint32_t count = stratum->end - stratum->first;
            /* Ranks matter only where the band divides the stratum. */
            if ((stratum->low > 0 && stratum->low < count) ||
                (stratum->high > 0 && stratum->high < count))
                stratum->step = golden_step(count);
        }
    }
}
