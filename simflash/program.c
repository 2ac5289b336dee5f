/* What complete and torn programs do to cells. */
#include "simflash/cut.h"

static void land_bits(const struct physics *physics, const struct cells *cells, uint32_t i,
                      uint8_t bits)
{
    cells->bytes[i] = (uint8_t)(((cells->bytes[i] ^ physics->erased) | bits) ^ physics->erased);
    if (physics->reprogram_firms)
        cells->weak[i] &= (uint8_t)~bits;
}

static void count_write(const struct physics *physics, const struct cells *unit)
{
    if (physics->counts_writes && *unit->writes < UINT8_MAX)
        ++*unit->writes;
}

/* The check bits of a damaged unit come right only if the program covers whatever was there. */
static enum mark mark_after_program(const struct physics *physics, const struct cells *unit,
                                    const uint8_t *data)
{
    const enum mark mark = *unit->marks;
    if (!physics->ecc || mark == MARK_NONE)
        return MARK_NONE;
    const enum mark covered = physics->reprogram_firms || mark == MARK_TORN ? MARK_NONE : MARK_FLAKY;
    if (bytes_are(data, unit->len, (uint8_t)~physics->erased))
        return covered;
    if (mark != MARK_SHAKY)
        return mark == MARK_TORN ? MARK_TORN : MARK_FLAKY;
    for (uint32_t i = 0; i < unit->len; i++)
        if ((cells_firm(physics, unit, i) | unit->weak[i]) & ~(data[i] ^ physics->erased))
            return MARK_TORN;
    return covered;
}

void cells_program_unit(const struct physics *physics, const struct cells *unit, const uint8_t *data)
{
    *unit->marks = (uint8_t)mark_after_program(physics, unit, data);
    /* Copies, since every store to a byte would otherwise force them to be read again. */
    const struct physics rules = *physics;
    const struct cells cells = *unit;
    for (uint32_t i = 0; i < cells.len; i++)
        land_bits(&rules, &cells, i, data[i] ^ rules.erased);
    if (rules.ecc)
        memset(cells.weak, 0, cells.len);
    count_write(physics, unit);
}

/* Whether the cut left the byte at `addr` complete, whatever it was to hold. */
static bool byte_is_done(const struct cut *cut, uint32_t addr)
{
    if (addr < cut->burst_start)
        return true;
    if (cut->tear == BO_TEAR_REVERSE)
        return addr < cut->burst_end && cut->burst_end - addr <= cut->at - cut->burst_start;
    return cut->tear != BO_TEAR_SCATTER && addr < cut->at;
}

/* Which of a byte's changing bits land. */
static uint8_t landing_bits(struct cut *cut, uint32_t addr, uint8_t changing)
{
    if (changing == 0 || byte_is_done(cut, addr))
        return changing;
    if (cut->tear == BO_TEAR_SCATTER)
        return spray_byte(&cut->spray, addr) & changing;
    return cut->tear == BO_TEAR_BITS && addr == cut->at ? cut_some_of(cut, changing) : 0;
}

static uint8_t changing_bits(const struct cut *cut, const struct cells *unit, uint32_t i)
{
    const uint8_t wanted = cut->op->data[unit->addr + i - cut->op->addr] ^ cut->physics->erased;
    return wanted & (uint8_t)~cells_firm(cut->physics, unit, i);
}

/* Leaves byte k's changing bits weak; under ECC, which judges a unit as one, the whole unit's. */
static bool weaken_unit(const struct cut *cut, const struct cells *unit)
{
    const uint32_t k = cut->at - unit->addr;
    const uint32_t first = cut->physics->ecc ? 0 : k;
    const uint32_t end = cut->physics->ecc ? unit->len : k + 1;
    uint8_t begun = 0;
    for (uint32_t i = first; i <= k; i++)
        begun |= changing_bits(cut, unit, i);
    if (!begun)
        return false;
    for (uint32_t i = first; i < end; i++)
        unit->weak[i] |= changing_bits(cut, unit, i);
    if (*unit->marks != MARK_TORN)
        *unit->marks = cut->physics->ecc ? MARK_SHAKY : MARK_NONE;
    return true;
}

/* A unit counts as written only if a store could tell: if it is sure to read differently now, or the
 * program got past it and it does not look blank. */
static bool tear_unit(struct cut *cut, const struct cells *unit)
{
    const struct physics *physics = cut->physics;
    const uint8_t *data = cut->op->data + (unit->addr - cut->op->addr);
    const bool weakens = cut->tear == BO_TEAR_UNSTABLE && cut->at - unit->addr < unit->len;
    if (weakens && physics->ecc)
        return weaken_unit(cut, unit);

    bool some = false;
    bool all = true;
    for (uint32_t i = 0; i < unit->len; i++) {
        const uint8_t changing = changing_bits(cut, unit, i);
        const uint8_t landing = landing_bits(cut, unit->addr + i, changing);
        some |= landing != 0;
        all &= landing == changing;
    }
    const bool passed = byte_is_done(cut, unit->addr) && byte_is_done(cut, unit->addr + unit->len - 1);
    if (all && (some || (passed && !cells_look_blank(physics, unit)))) {
        cells_program_unit(physics, unit, data);
        return true;
    }
    if (some) {
        for (uint32_t i = 0; i < unit->len; i++)
            land_bits(physics, unit, i, landing_bits(cut, unit->addr + i, changing_bits(cut, unit, i)));
        *unit->marks = physics->ecc ? MARK_TORN : MARK_NONE;
        count_write(physics, unit);
    }
    return (weakens && weaken_unit(cut, unit)) || some;
}

/* The same for a unit that the program had left behind. */
static bool complete_unit(const struct cut *cut, const struct cells *unit)
{
    const uint8_t *data = cut->op->data + (unit->addr - cut->op->addr);
    if (bytes_are(data, unit->len, cut->physics->erased) && cells_look_blank(cut->physics, unit))
        return false;
    cells_program_unit(cut->physics, unit, data);
    return true;
}

bool cut_tear_program(struct cut *cut, const struct cells *cells)
{
    const uint32_t end = cells->addr + cells->len;
    bool changed = false;
    for (uint32_t addr = cells->addr; addr < end && addr < cut->burst_end; addr += cut->physics->unit) {
        const struct cells unit = cells_slice(cut->physics, cells, addr, cut->physics->unit);
        changed |= addr < cut->burst_start ? complete_unit(cut, &unit) : tear_unit(cut, &unit);
    }
    return changed;
}
