/* Chips by name. */
#include "simflash/chips.h"

#include <strings.h>

enum { MOST_RUNS = 8 };

const struct sim_chip *sim_chip_find(const char *name)
{
    for (size_t i = 0; i < sim_chip_count; i++)
        if (strcasecmp(sim_chips[i].name, name) == 0)
            return &sim_chips[i];
    return NULL;
}

struct bo_sim *bo_sim_create_chip(const char *name, uint32_t pages)
{
    const struct sim_chip *chip = name ? sim_chip_find(name) : NULL;
    if (!chip || chip->config.run_count > MOST_RUNS)
        return NULL;
    struct bo_page_run runs[MOST_RUNS];
    struct bo_sim_config config = chip->config;
    config.runs = runs;
    for (config.run_count = 0; pages > 0; config.run_count++) {
        struct bo_page_run *run = &runs[config.run_count];
        *run = chip->config.runs[config.run_count];
        if (run->count > pages || config.run_count + 1 == chip->config.run_count)
            run->count = pages;
        pages -= run->count;
    }
    return bo_sim_create(&config);
}
