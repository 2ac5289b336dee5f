/* One cut of one operation: where it falls, its random choices, and what it does to cells. */
#ifndef SIMFLASH_CUT_H
#define SIMFLASH_CUT_H

#include "simflash/cells.h"
#include "simflash/random.h"

enum { SPRAY_POOL = 64 };

/* Random bits for any address, each set with one chance. */
struct spray {
    uint64_t seed;
    uint32_t chance; /* in 65,536 */
    uint64_t made;   /* which words of the pool are there yet */
    uint64_t pool[SPRAY_POOL];
};

/* One cut of one operation. */
struct cut {
    const struct physics *physics;
    const struct sim_op *op;
    enum bo_tear tear;
    uint32_t at; /* the address of byte k */
    uint64_t seed;
    uint32_t burst_start; /* of the burst that holds byte k; for an erase, of the page */
    uint32_t burst_end;
    struct spray spray;
};

void cut_init(struct cut *cut, const struct physics *physics, const struct sim_op *op,
              enum bo_tear tear, uint32_t byte, uint64_t seed);
/* False for a cut that comes before the operation has done anything. */
bool cut_has_begun(const struct cut *cut);
/* Tears cells within the operation's range. For an erase, `scratch` has room for their bytes. Returns
 * whether any of them changed. */
bool cut_apply(struct cut *cut, const struct cells *cells, uint8_t *scratch);

/* ---- For program.c and erase.c, which `cut_apply` chooses between ---- */

bool cut_tear_program(struct cut *cut, const struct cells *cells);
bool cut_tear_erase(struct cut *cut, const struct cells *cells, uint8_t *before);

/* The independent choices that one seed makes. */
enum choice { CHOICE_BITS, CHOICE_END, CHOICE_WEAKNESS, CHOICE_SPRAY };

static inline uint64_t choose(const struct cut *cut, enum choice choice)
{
    return random_at(cut->seed, choice);
}

/* Some of `bits`: neither none nor all, where there are two or more. */
uint8_t cut_some_of(const struct cut *cut, uint8_t bits);

/* One badly erased page in four has a single weak bit, which shows at once. The others hide theirs
 * until they are written to, and have from one to an eighth of all their bits. */
static inline bool weakness_shows(const struct cut *cut)
{
    return choose(cut, CHOICE_WEAKNESS) % 4 == 0;
}

uint64_t cut_make_spray(const struct spray *spray, uint32_t slot);

/* The bits for the eight bytes around `addr`. A page takes its words from a small pool, turned at
 * random, which costs one hash a word where fresh ones would cost sixteen. */
static inline uint64_t spray_word(struct spray *spray, uint32_t addr)
{
    const uint64_t pick = random_at(spray->seed, addr / 8);
    const uint32_t slot = (uint32_t)(pick % SPRAY_POOL);
    const uint32_t turn = (uint32_t)(pick >> 58);
    if (!(spray->made >> slot & 1)) {
        spray->pool[slot] = cut_make_spray(spray, slot);
        spray->made |= UINT64_C(1) << slot;
    }
    return spray->pool[slot] << turn | spray->pool[slot] >> (-turn & 63);
}

static inline uint8_t spray_byte(struct spray *spray, uint32_t addr)
{
    return (uint8_t)(spray_word(spray, addr) >> addr % 8 * 8);
}

#endif
