/* Groups a region's pages into blocks of one usable size. The result is part of the format. */
#include "log.h"

/* 0 for a region that makes no sense, or is 1 GiB or more. */
uint32_t bo_region_size(const struct bo_flash *flash)
{
    uint32_t size = 0;
    for (uint32_t i = 0; i < flash->run_count; i++) {
        const struct bo_page_run *run = &flash->runs[i];
        if (run->size == 0 || ((flash->write_unit - 1) | 3) & run->size ||
            run->count > ((1U << 30) - 1 - size) / run->size) {
            return 0;
        }
        size += run->count * run->size;
    }
    return size;
}

/* 0 past the end. */
uint32_t bo_page_size(const struct bo_flash *flash, uint32_t addr)
{
    for (uint32_t i = 0; i < flash->run_count; i++) {
        const struct bo_page_run *run = &flash->runs[i];
        if (addr < run->count * run->size) {
            return run->size;
        }
        addr -= run->count * run->size;
    }
    return 0;
}

/* The bytes in the pages from `base` that together reach `target`; 0 if the region ends first. */
static uint32_t span(const struct bo_flash *flash, uint32_t base, uint32_t target)
{
    uint32_t size = 0;
    while (size < target) {
        const uint32_t page = bo_page_size(flash, base + size);
        if (page == 0) {
            return 0;
        }
        size += page;
    }
    return size;
}

uint32_t bo_block_base(const struct bo_log *log, uint32_t index)
{
    const struct bo_flash *flash = log->config.flash;
    if (flash->run_count == 1) {
        return index * span(flash, 0, log->stride);
    }
    uint32_t base = 0;
    while (index-- > 0) {
        base += span(flash, base, log->stride);
    }
    return base;
}

/* The smaller side of the page boundary that is nearest the middle. */
static uint32_t half(const struct bo_flash *flash, uint32_t region)
{
    uint32_t best = 0;
    for (uint32_t at = 0; at < region; at += bo_page_size(flash, at)) {
        best = bo_min(at, region - at) > best ? bo_min(at, region - at) : best;
    }
    return best;
}

bool bo_lay_out(struct bo_log *log, uint32_t most_blocks)
{
    const struct bo_flash *flash = log->config.flash;
    if (flash == NULL) {
        return false;
    }
    const uint32_t unit = flash->write_unit;
    const uint32_t region = bo_region_size(flash);
    if (unit - 1 >= 32 || (unit & (unit - 1)) != 0) {
        return false;
    }
    log->granule = unit < 4 ? 4 : unit;
    log->blank = flash->erased_value;

    uint32_t target = most_blocks == 2 ? half(flash, region) : log->config.block_size;
    if (target == 0) {
        target = region < 2048 ? 256 : region < 8192 ? 512 : 1024;
    }
    /* A block must take its header, its marks, and as much again as those marks. */
    const uint32_t least = bo_header_size(log) + 2 * bo_pair_size(log);
    uint32_t best = 0;
    for (; target < region; target *= 2) {
        uint32_t blocks = 0;
        uint32_t size = BO_MAX_BLOCK;
        for (uint32_t base = 0, n; blocks < most_blocks && (n = span(flash, base, target)) > 0;
             base += n) {
            size = bo_min(size, n & ~31U);
            blocks++;
        }
        if (blocks > 1 && size >= least && (blocks - 1) * size > best) {
            best = (blocks - 1) * size;
            log->stride = target;
            log->size = size;
            log->header.blocks = (uint16_t)blocks;
        }
    }
    log->header.size = (uint16_t)(log->size / 32);
    log->header.granule = (uint8_t)log->granule;
    return best > 0;
}
