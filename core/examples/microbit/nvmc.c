#include "nvmc.h"

#include <string.h>

#define NVMC_READY (*(volatile uint32_t *)0x4001E400)
#define NVMC_CONFIG (*(volatile uint32_t *)0x4001E504)
#define NVMC_ERASEPAGE (*(volatile uint32_t *)0x4001E508)

enum mode { READ_ONLY, WRITE, ERASE };

static void wait_until_ready(void)
{
    __sync_synchronize();
    while ((NVMC_READY & 1) == 0) {
    }
}

static void set_mode(enum mode mode)
{
    NVMC_CONFIG = mode;
    wait_until_ready();
}

static int nvmc_read(void *start, uint32_t addr, void *buf, uint32_t len)
{
    memcpy(buf, (const uint8_t *)start + addr, len);
    return BO_OK;
}

/* The NVMC reports no errors. The stores find them, since they read every write back. */
static int nvmc_program(void *start, uint32_t addr, const void *buf, uint32_t len)
{
    volatile uint32_t *to = (volatile uint32_t *)start + addr / 4;
    set_mode(WRITE);
    for (uint32_t done = 0; done < len; done += 4) {
        uint32_t word;
        memcpy(&word, (const uint8_t *)buf + done, 4); /* `buf` may be unaligned */
        *to++ = word;
        wait_until_ready();
    }
    set_mode(READ_ONLY);
    return BO_OK;
}

static int nvmc_erase(void *start, uint32_t addr)
{
    set_mode(ERASE);
    NVMC_ERASEPAGE = (uint32_t)(uintptr_t)start + addr;
    wait_until_ready();
    set_mode(READ_ONLY);
    return BO_OK;
}

void nvmc_region_init(struct nvmc_region *region, void *start, uint32_t pages, uint32_t page_size)
{
    region->pages = (struct bo_page_run){.count = pages, .size = page_size};
    region->flash = (struct bo_flash){.ctx = start,
                                      .read = nvmc_read,
                                      .program = nvmc_program,
                                      .erase = nvmc_erase,
                                      .runs = &region->pages,
                                      .run_count = 1,
                                      .write_unit = 4,
                                      .max_writes = 2,
                                      .erased_value = 0xFF,
                                      .mapped = start,
                                      .burst = 4};
}
