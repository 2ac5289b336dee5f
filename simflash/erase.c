/* What torn erases do to cells. */
#include "simflash/cut.h"

/* Erases or fully programs those of the cells that lie from `start` up to `end`. */
static void fill(const struct physics *physics, const struct cells *cells, uint32_t start, uint32_t end,
                 bool erase)
{
    const uint32_t from = start > cells->addr ? start - cells->addr : 0;
    const uint32_t past = end > cells->addr ? end - cells->addr : 0;
    const uint32_t to = past < cells->len ? past : cells->len;
    if (from >= to)
        return;
    memset(cells->bytes + from, erase ? physics->erased : ~physics->erased, to - from);
    if (erase || physics->reprogram_firms)
        memset(cells->weak + from, 0, to - from);
    const uint32_t first_unit = (from + physics->unit - 1) >> physics->unit_shift;
    const uint32_t end_unit = to >> physics->unit_shift;
    if (first_unit < end_unit)
        memset(cells->marks + first_unit, MARK_NONE, end_unit - first_unit);
}

static void erase_bits(const struct physics *physics, const struct cells *cells, uint32_t i,
                       uint8_t bits)
{
    cells->bytes[i] = (uint8_t)(((cells->bytes[i] ^ physics->erased) & ~bits) ^ physics->erased);
    cells->weak[i] &= (uint8_t)~bits;
}

static void scatter_erase(struct cut *cut, struct cells cells)
{
    const uint64_t erased = word_of(cut->physics->erased);
    for (uint32_t i = 0; i < cells.len;) {
        const uint32_t addr = cells.addr + i;
        if (addr % 8 != 0 || cells.len - i < 8) {
            erase_bits(cut->physics, &cells, i++, spray_byte(&cut->spray, addr));
            continue;
        }
        const uint64_t kept = ~spray_word(&cut->spray, addr);
        word_store(cells.bytes + i, ((word_load(cells.bytes + i) ^ erased) & kept) ^ erased);
        word_store(cells.weak + i, word_load(cells.weak + i) & kept);
        i += 8;
    }
}

/* Blank cells with weak bits: one in byte k, so that a sweep tries every place, and the spray's. */
static void erase_badly(struct cut *cut, const struct cells *cells)
{
    const struct physics *physics = cut->physics;
    const uint32_t units = cells->len >> physics->unit_shift;
    const bool shows = weakness_shows(cut);

    fill(physics, cells, cut->burst_start, cut->burst_end, true);
    memset(cells->writes, 0, units);
    uint64_t word = 0;
    for (uint32_t i = 0; cut->spray.chance && i < cells->len; i++) {
        const uint32_t addr = cells->addr + i;
        if (i == 0 || addr % 8 == 0)
            word = spray_word(&cut->spray, addr);
        cells->weak[i] = (uint8_t)(word >> addr % 8 * 8);
    }
    if (cut->at - cells->addr < cells->len)
        cells->weak[cut->at - cells->addr] |= (uint8_t)(1U << choose(cut, CHOICE_BITS) % 8);

    if (!physics->ecc) {
        memset(cells->marks, shows ? MARK_NONE : MARK_LATENT, units);
        return;
    }
    for (uint32_t unit = 0; unit < units; unit++)
        if (!bytes_are(cells->weak + unit * physics->unit, physics->unit, 0))
            cells->marks[unit] = shows ? MARK_FLAKY : MARK_LATENT;
    memset(cells->weak, 0, cells->len);
}

/* As `recount` for the commonest unit, in a form that compilers turn into vector code. */
static bool recount_words(const uint8_t *restrict bytes, const uint8_t *restrict weak,
                          uint8_t *restrict writes, size_t units, uint32_t erased)
{
    uint8_t changed = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t stored, doubtful;
        memcpy(&stored, bytes + i * sizeof stored, sizeof stored);
        memcpy(&doubtful, weak + i * sizeof doubtful, sizeof doubtful);
        const uint8_t least = (uint8_t)(writes[i] | (writes[i] == 0));
        const uint8_t count = ((stored ^ erased) & ~doubtful) != 0 ? least : 0;
        changed |= count ^ writes[i];
        writes[i] = count;
    }
    return changed != 0;
}

/* Gives a unit that looks blank all its writes back, and counts any other as written. Returns whether a
 * count changed. */
static bool recount(const struct physics *physics, struct cells cells)
{
    const uint64_t erased = word_of(physics->erased);
    const uint32_t unit = physics->unit;
    if (unit == sizeof(uint32_t))
        return recount_words(cells.bytes, cells.weak, cells.writes, cells.len / unit, (uint32_t)erased);

    const uint64_t mask = unit < 8 ? ~(UINT64_MAX << unit * 8) : UINT64_MAX;
    bool changed = false;
    for (uint32_t at = 0; at < cells.len; cells.writes++) {
        uint64_t firm = 0;
        const uint32_t end = at + unit;
        for (; at < end; at += 8)
            firm |= (word_load(cells.bytes + at) ^ erased) & ~word_load(cells.weak + at) & mask;
        at = end;
        if ((firm == 0) != (*cells.writes == 0)) {
            *cells.writes = firm != 0;
            changed = true;
        }
    }
    return changed;
}

/* A unit that has changed is torn, unless it is blank or all zeros, whose check bits are valid. */
static void mark_changed_units(const struct physics *physics, struct cells cells, const uint8_t *before)
{
    const uint32_t unit = physics->unit;
    for (uint32_t at = 0; at < cells.len; at += unit) {
        uint64_t changed = 0;
        uint64_t ones = 0;
        uint64_t zeros = 0;
        for (uint32_t i = at; i < at + unit; i += unit < 8 ? 1 : 8) {
            const uint64_t word = unit < 8 ? word_of(cells.bytes[i]) : word_load(cells.bytes + i);
            changed |= word ^ (unit < 8 ? word_of(before[i]) : word_load(before + i));
            ones |= word;
            zeros |= ~word;
        }
        if (changed)
            cells.marks[at >> physics->unit_shift] = ones && zeros ? MARK_TORN : MARK_NONE;
    }
}

bool cut_tear_erase(struct cut *cut, const struct cells *cells, uint8_t *before)
{
    const struct physics *physics = cut->physics;
    const uint32_t k = cut->at - cut->burst_start;
    const uint32_t i = cut->at - cells->addr;

    if (cut->tear == BO_TEAR_UNSTABLE) {
        erase_badly(cut, cells);
        return true;
    }
    memcpy(before, cells->bytes, cells->len);
    const bool zeroing = cut->tear == BO_TEAR_ZEROING;
    if (cut->tear == BO_TEAR_SCATTER)
        scatter_erase(cut, *cells);
    else if (cut->tear == BO_TEAR_REVERSE || (zeroing && choose(cut, CHOICE_END) & 1))
        fill(physics, cells, cut->burst_end - k, cut->burst_end, !zeroing);
    else
        fill(physics, cells, cut->burst_start, cut->at, !zeroing);
    if (cut->tear == BO_TEAR_BITS && i < cells->len)
        erase_bits(physics, cells, i, cut_some_of(cut, cells_firm(physics, cells, i)));

    if (physics->ecc)
        mark_changed_units(physics, *cells, before);
    const bool recounted = physics->counts_writes && recount(physics, *cells);
    return recounted || memcmp(before, cells->bytes, cells->len) != 0;
}
