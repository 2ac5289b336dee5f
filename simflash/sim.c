/* Making a chip, finding its pages, and looking at it. */
#include "simflash/state.h"

#include <stdlib.h>

#define LARGEST_CHIP (UINT64_C(1) << 31)

static bool is_possible(const struct bo_sim_config *config)
{
    const uint32_t unit = config->write_unit ? config->write_unit : 1;
    uint64_t size = 0;
    if ((unit & (unit - 1)) != 0 || config->burst % unit != 0 || !config->runs)
        return false;
    for (uint32_t i = 0; i < config->run_count; i++) {
        const struct bo_page_run *run = &config->runs[i];
        size += (uint64_t)run->count * run->size;
        if (run->count == 0 || run->size == 0 || run->size % unit != 0 || size > LARGEST_CHIP)
            return false;
    }
    return config->run_count > 0;
}

static struct physics physics_of(const struct bo_sim_config *config)
{
    const uint32_t unit = config->write_unit ? config->write_unit : 1;
    return (struct physics){
        .unit = unit,
        .unit_shift = (uint32_t)__builtin_ctz(unit),
        .burst = config->burst ? config->burst : unit,
        .erased = config->erases_to_zero ? 0x00 : 0xFF,
        .counts_writes = config->max_writes != 0,
        .ecc = config->ecc,
        .reprogram_firms = !config->weak_until_erase,
    };
}

/* The arrays beside the bytes start as zeros, so a large chip pays only for the pages that are used. */
static bool allocate(struct bo_sim *sim, const struct bo_page_run *runs, uint32_t run_count)
{
    uint32_t largest = runs[0].size;
    uint32_t i = 0;
    do {
        sim->page_count += runs[i].count;
        sim->all.len += runs[i].count * runs[i].size;
        largest = runs[i].size > largest ? runs[i].size : largest;
    } while (++i < run_count);
    sim->runs = calloc(run_count, sizeof *runs);
    sim->pages = calloc(sim->page_count, sizeof *sim->pages);
    sim->scratch = malloc(largest);
    sim->home = sim->all.bytes = calloc(sim->all.len + CELLS_SLACK, 1);
    sim->all.weak = calloc(sim->all.len + CELLS_SLACK, 1);
    sim->all.writes = calloc((sim->all.len >> sim->physics.unit_shift) + CELLS_SLACK, 1);
    sim->all.marks = calloc((sim->all.len >> sim->physics.unit_shift) + CELLS_SLACK, 1);
    return sim->runs && sim->pages && sim->scratch && sim->home && sim->all.weak && sim->all.writes &&
           sim->all.marks;
}

struct bo_sim *bo_sim_create(const struct bo_sim_config *config)
{
    struct bo_sim *sim = config && is_possible(config) ? calloc(1, sizeof *sim) : NULL;
    if (!sim)
        return NULL;
    sim->physics = physics_of(config);
    if (!allocate(sim, config->runs, config->run_count)) {
        bo_sim_destroy(sim);
        return NULL;
    }
    sim->config = *config;
    sim->config.runs = memcpy(sim->runs, config->runs, config->run_count * sizeof *sim->runs);
    memset(sim->all.bytes, sim->physics.erased, sim->all.len);
    sim_connect(sim);
    sim_reset(sim);
    return sim;
}

void bo_sim_destroy(struct bo_sim *sim)
{
    if (!sim)
        return;
    sim_trap_release(sim);
    void *const blocks[] = {sim->runs,      sim->pages,     sim->scratch,
                            sim->home,      sim->all.weak,  sim->all.writes,
                            sim->all.marks, sim->undo.data, sim->undo.stack};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    free(sim);
}

void sim_reset(struct bo_sim *sim)
{
    sim->undo.depth = 0;
    sim->undo.size = 0;
    sim->witness = NULL;
    bo_sim_load(sim, NULL, 0);
    memset(sim->pages, 0, sim->page_count * sizeof *sim->pages);
    sim->counters = (struct bo_sim_counters){0};
    sim->violation[0] = '\0';
    sim->budget = SIM_NO_BUDGET;
    sim->struck = 0;
    sim_seed(sim, sim->config.seed);
    bo_sim_power_on(sim);
}

struct sim_page sim_page_at(const struct bo_sim *sim, uint32_t addr)
{
    const struct bo_page_run *run = sim->runs;
    uint32_t index = 0;
    uint32_t start = 0;
    for (; addr - start >= run->count * run->size; run++) {
        index += run->count;
        start += run->count * run->size;
    }
    const uint32_t within = (addr - start) / run->size;
    return (struct sim_page){index + within, start + within * run->size, run->size};
}

const struct bo_flash *bo_sim_flash(const struct bo_sim *sim)
{
    return &sim->flash;
}

uint32_t bo_sim_size(const struct bo_sim *sim)
{
    return sim->all.len;
}

const uint8_t *bo_sim_image(const struct bo_sim *sim)
{
    return sim->all.bytes;
}

uint32_t bo_sim_wear(const struct bo_sim *sim, uint32_t page)
{
    return page < sim->page_count ? sim->pages[page].erases : 0;
}

const struct bo_sim_counters *bo_sim_counters(const struct bo_sim *sim)
{
    return &sim->counters;
}

const char *bo_sim_violation(const struct bo_sim *sim)
{
    return sim->violation[0] ? sim->violation : NULL;
}

struct sim_cell sim_peek(const struct bo_sim *sim, uint32_t addr)
{
    const uint32_t unit = addr >> sim->physics.unit_shift;
    return (struct sim_cell){
        .value = cells_firm(&sim->physics, &sim->all, addr) ^ sim->physics.erased,
        .weak = sim->all.weak[addr],
        .writes = sim->all.writes[unit],
    };
}
