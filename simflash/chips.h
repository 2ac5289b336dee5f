/* The built-in chip profiles. The build makes this table from the YAML files in simflash/chips. */
#ifndef SIMFLASH_CHIPS_H
#define SIMFLASH_CHIPS_H

#include <brownout/simflash.h>
#include <stddef.h>

struct sim_chip {
    const char *name;
    const char *yaml; /* the whole file, in the format of a user's own chip file */
    /* Its geometry and rules. The last run goes on for as many pages as are asked for. */
    struct bo_sim_config config;
};

extern const struct sim_chip sim_chips[];
extern const size_t sim_chip_count;

/* By name, in any letter case; NULL if there is none. */
const struct sim_chip *sim_chip_find(const char *name);

#endif
