/* What the simflash tests share. */
#ifndef SIMFLASH_TESTS_FIXTURE_H
#define SIMFLASH_TESTS_FIXTURE_H

#include "simflash/random.h"
#include "simflash/state.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { PAGE = 64, PAGES = 3, SIZE = PAGE * PAGES };

static inline struct bo_sim *make(struct bo_sim_config config)
{
    static const struct bo_page_run run = {PAGES, PAGE};
    config.runs = &run;
    config.run_count = 1;
    struct bo_sim *sim = bo_sim_create(&config);
    assert_non_null(sim);
    return sim;
}

static inline int get(struct bo_sim *sim, uint32_t addr, void *buf, uint32_t len)
{
    return bo_sim_flash(sim)->read(bo_sim_flash(sim)->ctx, addr, buf, len);
}

static inline int put(struct bo_sim *sim, uint32_t addr, const void *data, uint32_t len)
{
    return bo_sim_flash(sim)->program(bo_sim_flash(sim)->ctx, addr, data, len);
}

static inline int wipe(struct bo_sim *sim, uint32_t addr)
{
    return bo_sim_flash(sim)->erase(bo_sim_flash(sim)->ctx, addr);
}

/* Programs `len` bytes of one value. */
static inline int put_all(struct bo_sim *sim, uint32_t addr, uint8_t value, uint32_t len)
{
    uint8_t data[SIZE];
    return put(sim, addr, memset(data, value, sizeof data), len);
}

static inline void tear_program(struct bo_sim *sim, uint32_t addr, uint8_t value, uint32_t len,
                                enum bo_tear tear, uint32_t byte, uint64_t seed)
{
    uint8_t data[SIZE];
    const struct sim_op op = {SIM_PROGRAM, addr, len, memset(data, value, sizeof data)};
    sim_tear(sim, &op, tear, byte, seed);
}

static inline void tear_erase(struct bo_sim *sim, enum bo_tear tear, uint32_t byte, uint64_t seed)
{
    sim_tear(sim, &(struct sim_op){SIM_ERASE, PAGE, PAGE, NULL}, tear, byte, seed);
}

/* Of all that the chip stores: bytes, weak bits, marks and write counts. */
static inline uint64_t contents(const struct bo_sim *sim)
{
    uint64_t hash = 0;
    for (uint32_t at = 0; at < SIZE; at++) {
        const struct sim_cell cell = sim_peek(sim, at);
        const uint32_t mark = sim->all.marks[at >> sim->physics.unit_shift];
        hash =
            random_at(hash, mark << 24 | (uint32_t)(cell.writes << 16 | cell.weak << 8 | cell.value));
    }
    return hash;
}

static inline uint32_t below(uint64_t *random, uint32_t limit)
{
    return (uint32_t)(random_next(random) % limit);
}

static inline struct bo_sim_config random_config(uint64_t *random)
{
    const uint32_t unit = 1U << below(random, 4);
    return (struct bo_sim_config){
        .write_unit = unit,
        .burst = unit << below(random, 3),
        .max_writes = (uint8_t)below(random, 3),
        .erases_to_zero = below(random, 2),
        .ecc = below(random, 2),
        .weak_until_erase = below(random, 2),
        .wear_out = below(random, 4) == 0,
        .endurance = 2,
    };
}

/* An aligned operation anywhere on the chip; `data` has room for SIZE bytes. */
static inline struct sim_op random_op(struct bo_sim *sim, uint64_t *random, uint8_t *data)
{
    const uint32_t unit = bo_sim_flash(sim)->write_unit;
    if (below(random, 4) == 0)
        return (struct sim_op){SIM_ERASE, below(random, PAGES) * PAGE, PAGE, NULL};
    const uint32_t len = (1 + below(random, 24 / unit)) * unit;
    for (uint32_t i = 0; i < len; i++)
        data[i] = below(random, 4) ? (uint8_t)random_next(random) : bo_sim_flash(sim)->erased_value;
    return (struct sim_op){SIM_PROGRAM, below(random, (SIZE - len) / unit + 1) * unit, len, data};
}

/* Complete and torn operations, boots and bit rot. */
static inline void churn(struct bo_sim *sim, uint64_t *random, uint32_t steps)
{
    for (uint32_t i = 0; i < steps; i++) {
        uint8_t data[SIZE];
        const struct sim_op op = random_op(sim, random, data);
        const uint32_t pick = below(random, 16);
        if (pick < SIM_TEAR_COUNT)
            sim_tear(sim, &op, (enum bo_tear)pick, below(random, op.len), random_next(random));
        else if (pick == SIM_TEAR_COUNT)
            bo_sim_flip(sim, op.addr, 4);
        else
            sim_apply(sim, &op);
        bo_sim_power_on(sim);
    }
}

#endif
