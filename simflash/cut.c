#include "simflash/cut.h"

enum { CERTAIN = 1 << 16 };

/* 64 bits, each set with the spray's chance: each binary digit of it folds in a random word. */
uint64_t cut_make_spray(const struct spray *spray, uint32_t slot)
{
    uint64_t word = 0;
    for (uint32_t digit = (uint32_t)__builtin_ctz(spray->chance | CERTAIN); digit < 16; digit++) {
        const uint64_t bits = random_at(~spray->seed, slot * 16 + digit);
        word = spray->chance >> digit & 1 ? word | bits : word & bits;
    }
    return word;
}

uint8_t cut_some_of(const struct cut *cut, uint8_t bits)
{
    uint64_t random = choose(cut, CHOICE_BITS);
    uint8_t some = (uint8_t)random_next(&random) & bits;
    while ((bits & (bits - 1)) != 0 && (some == 0 || some == bits))
        some = (uint8_t)random_next(&random) & bits;
    return some;
}

static uint32_t spray_chance(const struct cut *cut)
{
    static const uint32_t weak_share[] = {0, CERTAIN / 512, CERTAIN / 64, CERTAIN / 8};
    const uint64_t done = cut->at - cut->burst_start;
    const uint64_t whole = cut->burst_end - cut->burst_start;

    if (cut->tear == BO_TEAR_UNSTABLE)
        return weakness_shows(cut) ? 0 : weak_share[choose(cut, CHOICE_WEAKNESS) >> 62];
    if (cut->tear != BO_TEAR_SCATTER)
        return 0;
    if (cut->op->kind == SIM_ERASE)
        return (uint32_t)(done * CERTAIN / whole);
    return (uint32_t)((done + 1) * CERTAIN / (whole + 1));
}

void cut_init(struct cut *cut, const struct physics *physics, const struct sim_op *op,
              enum bo_tear tear, uint32_t byte, uint64_t seed)
{
    cut->physics = physics;
    cut->op = op;
    cut->tear = tear;
    cut->at = op->addr + byte;
    cut->seed = random_at(seed, cut->at);
    cut->burst_start = op->addr;
    cut->burst_end = op->addr + op->len;
    if (op->kind == SIM_PROGRAM) {
        const uint32_t start = cut->at - cut->at % physics->burst;
        if (start > cut->burst_start)
            cut->burst_start = start;
        if (cut->burst_end - start > physics->burst)
            cut->burst_end = start + physics->burst;
    }
    cut->spray.seed = choose(cut, CHOICE_SPRAY);
    cut->spray.chance = spray_chance(cut);
    cut->spray.made = 0;
}

bool cut_has_begun(const struct cut *cut)
{
    const bool program = cut->op->kind == SIM_PROGRAM;
    if (cut->tear == BO_TEAR_WHOLE || (cut->tear == BO_TEAR_ZEROING && program))
        return false;
    return cut->at > cut->op->addr || cut->tear == BO_TEAR_BITS || cut->tear == BO_TEAR_UNSTABLE ||
           (cut->tear == BO_TEAR_SCATTER && program);
}

bool cut_apply(struct cut *cut, const struct cells *cells, uint8_t *scratch)
{
    if (!cut_has_begun(cut))
        return false;
    return cut->op->kind == SIM_PROGRAM ? cut_tear_program(cut, cells)
                                        : cut_tear_erase(cut, cells, scratch);
}
