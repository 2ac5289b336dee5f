/* A `struct bo_flash` on the internal flash of an nRF51 or nRF52, through its controller, the NVMC.
 * A SoftDevice owns the NVMC while it is enabled: go through its flash calls then.
 */
#ifndef MICROBIT_NVMC_H
#define MICROBIT_NVMC_H

#include <brownout/flash.h>

struct nvmc_region {
    struct bo_flash flash;
    struct bo_page_run pages;
};

/* `start` is on a page boundary. A page has 1 KiB on an nRF51, and 4 KiB on an nRF52. */
void nvmc_region_init(struct nvmc_region *region, void *start, uint32_t pages, uint32_t page_size);

#endif
