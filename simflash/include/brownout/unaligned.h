/* For a store that programs any bytes at any address, and leaves alignment to its driver. */
#ifndef BROWNOUT_UNALIGNED_H
#define BROWNOUT_UNALIGNED_H

#include <brownout/flash.h>
#include <string.h>

#define BO_UNALIGNED_MAX_UNIT 256

/* Like `flash->program`, in up to three programs: a first and a last unit padded with the erased value,
 * and the whole units between them. Two calls that share a unit program it twice, which counts against
 * `max_writes` as it would on the chip. BO_INVALID if the write unit is above BO_UNALIGNED_MAX_UNIT. */
static inline int bo_program_unaligned(const struct bo_flash *flash, uint32_t addr, const void *data,
                                       uint32_t len)
{
    const uint32_t unit = flash->write_unit;
    const uint8_t *next = (const uint8_t *)data;
    int status = unit <= BO_UNALIGNED_MAX_UNIT ? BO_OK : BO_INVALID;

    while (status == BO_OK && len > 0) {
        const uint32_t skip = addr % unit;
        uint32_t part = len - len % unit;
        if (skip == 0 && part > 0) {
            status = flash->program(flash->ctx, addr, next, part);
        } else {
            uint8_t padded[BO_UNALIGNED_MAX_UNIT];
            part = len < unit - skip ? len : unit - skip;
            memset(padded, flash->erased_value, unit);
            memcpy(padded + skip, next, part);
            status = flash->program(flash->ctx, addr - skip, padded, unit);
        }
        addr += part;
        next += part;
        len -= part;
    }
    return status;
}

#endif
