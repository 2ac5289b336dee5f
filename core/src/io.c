/* Every call into the flash driver.
 *
 * 1. A unit that ECC cannot correct is damage, like a wrong check. Any other read error fails the call.
 * 2. Every program and erase is read back.
 * 3. A step of a change that runs out of `budget` is run again from its start, and skips the operations
 *    that it has done. That is how a poll does one flash operation.
 */
#include "log.h"

uint32_t bo_crc(const struct bo_log *log, uint32_t crc, const void *data, uint32_t len)
{
    return log->config.crc(crc, data, len);
}

bool bo_fetch(struct bo_log *log, uint32_t addr, void *buf, uint32_t len)
{
    const struct bo_flash *flash = log->config.flash;
    const int status = len == 0 ? BO_OK : flash->read(flash->ctx, addr, buf, len);
    if (status != BO_OK && status != BO_ECC) {
        log->status = BO_IO;
    }
    return status == BO_OK;
}

bool bo_take(struct bo_log *log, struct bo_bytes from, uint32_t offset, void *buf, uint32_t len)
{
    if (from.ram == NULL) {
        return bo_fetch(log, from.addr + offset, buf, len);
    }
    memcpy(buf, from.ram + offset, len);
    return true;
}

/* Continues `crc` over bytes of the flash. */
bool bo_digest(struct bo_log *log, uint32_t addr, uint32_t len, uint32_t *crc)
{
    uint8_t chunk[BO_CHUNK];
    while (len > 0) {
        const uint32_t n = bo_min(len, sizeof chunk);
        if (!bo_fetch(log, addr, chunk, n)) {
            return false;
        }
        *crc = bo_crc(log, *crc, chunk, n);
        addr += n;
        len -= n;
    }
    return true;
}

/* Whether the flash at `addr` holds `bytes`. */
bool bo_same(struct bo_log *log, struct bo_bytes bytes, uint32_t addr, uint32_t len)
{
    uint8_t wanted[BO_CHUNK / 2];
    uint8_t found[BO_CHUNK / 2];
    for (uint32_t done = 0; done < len; done += sizeof found) {
        const uint32_t n = bo_min(len - done, sizeof found);
        if (!bo_take(log, bytes, done, wanted, n) || !bo_fetch(log, addr + done, found, n) ||
            memcmp(wanted, found, n) != 0) {
            return false;
        }
    }
    return true;
}

static bool is_blank(const struct bo_log *log, const uint8_t *bytes, uint32_t len)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): `len` is never 0 */
    return bytes[0] == log->blank && memcmp(bytes, bytes + 1, len - 1) == 0;
}

/* The end of the last granule that is not blank, in the block at `base`. */
uint32_t bo_used_end(struct bo_log *log, uint32_t base)
{
    uint8_t chunk[BO_CHUNK];
    uint32_t used = log->size;
    uint32_t step = sizeof chunk;
    while (used > 0) {
        if (step <= used && bo_fetch(log, base + used - step, chunk, step) &&
            is_blank(log, chunk, step)) {
            used -= step;
        } else if (step > log->granule) {
            step = log->granule;
        } else {
            break;
        }
    }
    return base + used;
}

/* Whether the operation that starts at `addr` is to be done now. */
static bool admit(struct bo_log *log, uint32_t addr)
{
    if (log->status != BO_OK || addr < log->skip_to) {
        return false;
    }
    if (log->budget == 0) {
        log->status = BO_BUSY;
        log->skip_to = addr;
        return false;
    }
    if (log->budget > 0) {
        log->budget--;
    }
    return true;
}

static void fail(struct bo_log *log)
{
    if (log->status == BO_OK) {
        log->status = BO_WRITE_FAILED;
    }
}

/* Programs the buffer. On write-once flash it skips blank granules, for a pad may come over them. */
void bo_flush(struct bo_log *log)
{
    const struct bo_flash *flash = log->config.flash;
    /* A copy outgrows its plan if the source decays in between, or was not written by us. */
    if (log->out + log->fill > (log->opening ? log->target.base : log->head.base) + log->size) {
        log->status = BO_IO;
    }
    for (uint32_t from = 0; from < log->fill; from += log->granule) {
        const uint8_t *bytes = log->buffer + from;
        const uint32_t addr = log->out + from;
        uint32_t n = 0;
        while (from < log->fill &&
               !(flash->max_writes == 1 && is_blank(log, bytes + n, log->granule))) {
            n += log->granule;
            from += log->granule;
        }
        if (n > 0 && admit(log, addr) &&
            (flash->program(flash->ctx, addr, bytes, n) != BO_OK ||
             !bo_same(log, (struct bo_bytes){bytes, 0}, addr, n))) {
            fail(log);
        }
    }
    log->out += log->fill;
    log->fill = 0;
}

void bo_erase(struct bo_log *log, const struct bo_block *block)
{
    const struct bo_flash *flash = log->config.flash;
    if (log->erased == block->index + 1) {
        return;
    }
    for (uint32_t addr = block->base; addr < block->base + log->size;
         addr += bo_page_size(flash, addr)) {
        if (admit(log, addr) && flash->erase(flash->ctx, addr) != BO_OK) {
            fail(log);
        }
    }
    if (log->status == BO_OK && bo_used_end(log, block->base) != block->base) {
        fail(log);
    }
    if (log->status == BO_OK) {
        log->erased = block->index + 1;
    }
}
