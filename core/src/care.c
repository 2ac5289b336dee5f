/* What a device can do for its flash, whichever store is on it. */
#include "log.h"

int bo_health(struct bo_log *log, struct bo_health *health)
{
    const int status = bo_enter(log, false);
    if (status != BO_OK) {
        return bo_leave(log, status);
    }
    *health = (struct bo_health){.blocks = log->header.blocks,
                                 .block_size = log->size,
                                 .free_blocks = bo_count_free(log, false),
                                 .least_erases = UINT32_MAX,
                                 .opened = log->head.seq};
    for (uint32_t index = 0; index < log->header.blocks; index++) {
        struct bo_header header;
        if (bo_is_retired(log, index)) {
            health->retired_blocks++;
            continue;
        }
        if (!bo_read_header(log, index, &header)) {
            /* Once every block has had its turn, one without a header was being erased. */
            header.erases = log->head.seq < log->header.blocks ? 0 : log->header.erases;
        }
        health->least_erases = bo_min(health->least_erases, header.erases);
        health->most_erases = header.erases > health->most_erases ? header.erases : health->most_erases;
    }
    return bo_leave(log, BO_OK);
}

int bo_maintain(struct bo_log *log)
{
    int status = bo_enter(log, true);
    if (status == BO_OK && log->polling) {
        status = BO_BUSY;
    }
    if (status == BO_OK && bo_count_free(log, true) > 0) {
        bo_erase(log, &log->target);
    }
    return bo_leave(log, status);
}

int bo_format(const struct bo_flash *flash)
{
    const uint32_t size = bo_region_size(flash);
    for (uint32_t addr = 0; addr < size; addr += bo_page_size(flash, addr)) {
        if (flash->erase(flash->ctx, addr) != BO_OK) {
            return BO_IO;
        }
    }
    return size > 0 ? BO_OK : BO_GEOMETRY;
}
