/* A stretch of cells: their bytes, and all else that the chip knows of them.
 *
 * 1. A unit's new state follows from its old state, its address and the cut, and from nothing else.
 *    So any whole units can be torn alone, in the chip or in a copy.
 * 2. Masks name bits, whichever way the chip erases: a set bit in `byte ^ erased` is programmed.
 * 3. Every array has CELLS_SLACK spare bytes after its end, so that it can be handled in words.
 */
#ifndef SIMFLASH_CELLS_H
#define SIMFLASH_CELLS_H

#include "simflash/sim.h"

#include <endian.h>
#include <string.h>

enum { CELLS_SLACK = 8 };

struct physics {
    uint32_t unit;
    uint32_t unit_shift;
    uint32_t burst;
    uint8_t erased;
    bool counts_writes;
    bool ecc;
    bool reprogram_firms;
};

/* What is wrong with a unit. */
enum mark {
    MARK_NONE,
    MARK_LATENT, /* badly erased: reads blank, and shows its weakness once it is programmed */
    MARK_TORN,   /* ECC: always fails */
    MARK_SHAKY,  /* ECC: reads without its weak bits, with all of them, or fails */
    MARK_FLAKY   /* ECC: reads as stored, or fails */
};

/* Whole units from `addr` on. */
struct cells {
    uint8_t *bytes;
    uint8_t *weak;   /* a mask for each byte */
    uint8_t *writes; /* for each unit */
    uint8_t *marks;  /* for each unit */
    uint32_t addr;
    uint32_t len;
};

static inline struct cells cells_slice(const struct physics *physics, const struct cells *cells,
                                       uint32_t addr, uint32_t len)
{
    const uint32_t at = addr - cells->addr;
    const uint32_t unit = at >> physics->unit_shift;
    return (struct cells){
        cells->bytes + at, cells->weak + at, cells->writes + unit, cells->marks + unit, addr, len};
}

/* The bits of byte `i` that are programmed beyond doubt. */
static inline uint8_t cells_firm(const struct physics *physics, const struct cells *cells, uint32_t i)
{
    return (uint8_t)((cells->bytes[i] ^ physics->erased) & ~cells->weak[i]);
}

/* Eight bytes as a word whose lowest byte is the first, on any machine. */
static inline uint64_t word_load(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static inline void word_store(uint8_t *bytes, uint64_t word)
{
    word = htole64(word);
    memcpy(bytes, &word, sizeof word);
}

/* A word of bytes that all hold `value`. */
static inline uint64_t word_of(uint8_t value)
{
    return value * UINT64_C(0x0101010101010101);
}

static inline bool bytes_are(const uint8_t *bytes, uint32_t len, uint8_t value)
{
    return len == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, len - 1) == 0);
}

/* Whether no bit is programmed beyond doubt. */
static inline bool cells_look_blank(const struct physics *physics, const struct cells *cells)
{
    for (uint32_t i = 0; i < cells->len; i++)
        if (cells_firm(physics, cells, i))
            return false;
    return true;
}

/* Completely programs one unit. */
void cells_program_unit(const struct physics *physics, const struct cells *unit, const uint8_t *data);

#endif
