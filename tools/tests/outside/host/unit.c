/* A user's own unit test, which links both libraries: a set that is cut leaves the old value. */
#include <brownout/map.h>
#include <brownout/simflash.h>
#include <stddef.h>

static bool keeps_old_value(struct bo_sim *sim)
{
    const struct bo_config config = {.flash = bo_sim_flash(sim)};
    struct bo_map map;
    char value = 0;
    uint32_t len = 0;

    if (bo_map_mount(&map, &config, NULL, 0) != BO_OK || bo_map_set(&map, "k", 1, "a", 1) != BO_OK)
        return false;
    bo_sim_cut(sim, (struct bo_sim_fault){.byte = 1, .tear = BO_TEAR_PREFIX});
    if (bo_map_set(&map, "k", 1, "b", 1) != BO_IO)
        return false;
    bo_sim_power_on(sim);
    return bo_map_mount(&map, &config, NULL, 0) == BO_OK &&
           bo_map_get(&map, "k", 1, &value, 1, &len) == BO_OK && value == 'a';
}

int main(void)
{
    struct bo_sim *sim = bo_sim_create_chip("nrf52840", 4);
    const bool passed = sim && keeps_old_value(sim);
    bo_sim_destroy(sim);
    return !passed;
}
