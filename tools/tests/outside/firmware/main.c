/* Counts boots in a map. This is only linked, never run, so its flash has no driver. */
#include <brownout/map.h>
#include <stddef.h>

struct bo_flash board_flash;

int main(void)
{
    static struct bo_map map;
    const struct bo_config config = {.flash = &board_flash};
    uint32_t boots = 0;
    uint32_t len = 0;

    if (bo_map_mount(&map, &config, NULL, 0) != BO_OK)
        return 1;
    bo_map_get(&map, "boots", 5, &boots, sizeof boots, &len);
    boots++;
    return bo_map_set(&map, "boots", 5, &boots, sizeof boots) != BO_OK;
}
