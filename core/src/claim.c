/* Decides whether a region without a committed block may become a new store.
 *
 * 1. A cut while the first block is opened can leave any bytes in it. So that these are told from
 *    foreign data, each attempt first adds a claim to block 0, which it does not erase.
 * 2. A torn claim has only bits of the pattern, and then all else is still blank.
 */
#include "log.h"

enum { PATTERN = 0x5A, CLAIM_GRANULES = 4 };

static bool holds_claims(struct bo_log *log, uint32_t end)
{
    for (uint32_t addr = 0; addr < end; addr++) {
        uint8_t byte;
        if (bo_fetch(log, addr, &byte, 1) && ((byte ^ log->blank) & ~(PATTERN ^ log->blank)) != 0) {
            return false;
        }
    }
    return true;
}

/* A store with other blocks has its headers elsewhere, but always at the start of a page. */
static int find_other_layout(struct bo_log *log)
{
    const struct bo_flash *flash = log->config.flash;
    for (uint32_t addr = 0, page; (page = bo_page_size(flash, addr)) != 0; addr += page) {
        struct bo_header found;
        if (addr + sizeof found <= bo_region_size(flash) && bo_header_at(log, addr, &found) &&
            bo_identify(&found, &log->header) != BO_OK) {
            return bo_identify(&found, &log->header);
        }
    }
    return BO_OK;
}

int bo_claim(struct bo_log *log)
{
    const uint32_t claimed = bo_used_end(log, 0);
    const uint32_t overlooked = claimed > 0 ? bo_spares(log) : 0;
    int status = find_other_layout(log);
    if (status == BO_OK && !holds_claims(log, claimed)) {
        status = BO_FOREIGN;
    }
    for (uint32_t index = 1; status == BO_OK && index + overlooked < log->header.blocks; index++) {
        const uint32_t base = bo_block_base(log, index);
        status = bo_used_end(log, base) == base ? BO_OK : BO_FOREIGN;
    }
    if (status == BO_OK) {
        bo_pen_move(log, claimed);
        bo_pen_fill(log, PATTERN, bo_min(claimed + CLAIM_GRANULES * log->granule, log->size));
        bo_flush(log);
        /* A bad block 0 need not stop the store. */
        log->status = log->status == BO_IO ? BO_IO : BO_OK;
    }
    return status;
}
