/* Complete and torn programs, and torn erases, of a stretch of cells. */
#include "simflash/cells.h"
#include "simflash/random.h"

/* The independent choices that one seed makes. */
enum choice { CHOICE_BITS, CHOICE_END, CHOICE_WEAKNESS, CHOICE_SPRAY };

enum { CERTAIN = 1 << 16 };

static uint64_t choose(const struct cut *cut, enum choice choice)
{
    return random_at(cut->seed, choice);
}

/* 64 bits, each set with the spray's chance: every binary digit of the chance folds in a random word.
 */
static uint64_t spray_make(const struct spray *spray, uint32_t slot)
{
    uint64_t word = 0;
    for (uint32_t digit = (uint32_t)__builtin_ctz(spray->chance | CERTAIN); digit < 16; digit++) {
        const uint64_t bits = random_at(~spray->seed, slot * 16 + digit);
        word = spray->chance >> digit & 1 ? word | bits : word & bits;
    }
    return word;
}

/* The bits for the eight bytes around `addr`. A page takes its words from a small pool, turned at
 * random, which costs one hash a word where fresh ones would cost sixteen. */
static inline uint64_t spray_word(struct spray *spray, uint32_t addr)
{
    const uint64_t pick = random_at(spray->seed, addr / 8);
    const uint32_t slot = (uint32_t)(pick % SPRAY_POOL);
    const uint32_t turn = (uint32_t)(pick >> 58);
    if (!(spray->made >> slot & 1)) {
        spray->pool[slot] = spray_make(spray, slot);
        spray->made |= UINT64_C(1) << slot;
    }
    return spray->pool[slot] << turn | spray->pool[slot] >> (-turn & 63);
}

static uint8_t spray_byte(struct spray *spray, uint32_t addr)
{
    return (uint8_t)(spray_word(spray, addr) >> addr % 8 * 8);
}

/* Some of `bits`: neither none nor all, where there are two or more. */
static uint8_t some_of(const struct cut *cut, uint8_t bits)
{
    uint64_t random = choose(cut, CHOICE_BITS);
    uint8_t some = (uint8_t)random_next(&random) & bits;
    while ((bits & (bits - 1)) != 0 && (some == 0 || some == bits))
        some = (uint8_t)random_next(&random) & bits;
    return some;
}

/* One badly erased page in four has a single weak bit, which shows at once. The others hide theirs
 * until they are written to, and have from one to an eighth of all their bits. */
static bool weakness_shows(const struct cut *cut)
{
    return choose(cut, CHOICE_WEAKNESS) % 4 == 0;
}

static uint32_t spray_chance(const struct cut *cut)
{
    static const uint32_t weak_share[] = {0, CERTAIN / 512, CERTAIN / 64, CERTAIN / 8};
    const uint64_t done = cut->at - cut->burst_start;
    const uint64_t whole = cut->burst_end - cut->burst_start;

    if (cut->tear == BO_TEAR_UNSTABLE)
        return weakness_shows(cut) ? 0 : weak_share[choose(cut, CHOICE_WEAKNESS) >> 62];
    if (cut->tear != BO_TEAR_SCATTER)
        return 0;
    if (cut->op->kind == SIM_ERASE)
        return (uint32_t)(done * CERTAIN / whole);
    return (uint32_t)((done + 1) * CERTAIN / (whole + 1));
}

void cut_init(struct cut *cut, const struct physics *physics, const struct sim_op *op,
              enum bo_tear tear, uint32_t byte, uint64_t seed)
{
    cut->physics = physics;
    cut->op = op;
    cut->tear = tear;
    cut->at = op->addr + byte;
    cut->seed = random_at(seed, cut->at);
    cut->burst_start = op->addr;
    cut->burst_end = op->addr + op->len;
    if (op->kind == SIM_PROGRAM) {
        const uint32_t start = cut->at - cut->at % physics->burst;
        if (start > cut->burst_start)
            cut->burst_start = start;
        if (cut->burst_end - start > physics->burst)
            cut->burst_end = start + physics->burst;
    }
    cut->spray.seed = choose(cut, CHOICE_SPRAY);
    cut->spray.chance = spray_chance(cut);
    cut->spray.made = 0;
}

bool cut_has_begun(const struct cut *cut)
{
    const bool program = cut->op->kind == SIM_PROGRAM;
    if (cut->tear == BO_TEAR_WHOLE || (cut->tear == BO_TEAR_ZEROING && program))
        return false;
    return cut->at > cut->op->addr || cut->tear == BO_TEAR_BITS || cut->tear == BO_TEAR_UNSTABLE ||
           (cut->tear == BO_TEAR_SCATTER && program);
}

bool cells_look_blank(const struct physics *physics, const struct cells *cells)
{
    for (uint32_t i = 0; i < cells->len; i++)
        if (cells_firm(physics, cells, i))
            return false;
    return true;
}

/* ---- Programs ---- */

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
    for (uint32_t i = 0; i < unit->len; i++)
        land_bits(physics, unit, i, data[i] ^ physics->erased);
    if (physics->ecc)
        memset(unit->weak, 0, unit->len);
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
    return cut->tear == BO_TEAR_BITS && addr == cut->at ? some_of(cut, changing) : 0;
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

static bool tear_program(struct cut *cut, const struct cells *cells)
{
    const uint32_t end = cells->addr + cells->len;
    bool changed = false;
    for (uint32_t addr = cells->addr; addr < end && addr < cut->burst_end; addr += cut->physics->unit) {
        const struct cells unit = cells_slice(cut->physics, cells, addr, cut->physics->unit);
        changed |= tear_unit(cut, &unit);
    }
    return changed;
}

/* ---- Erases ---- */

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

/* Gives a unit that looks blank all its writes back, and counts any other as written. Returns whether a
 * count changed. */
static bool recount(const struct physics *physics, struct cells cells)
{
    const uint64_t erased = word_of(physics->erased);
    const uint32_t unit = physics->unit;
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

static bool tear_erase(struct cut *cut, const struct cells *cells, uint8_t *before)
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
        erase_bits(physics, cells, i, some_of(cut, cells_firm(physics, cells, i)));

    if (physics->ecc)
        mark_changed_units(physics, *cells, before);
    const bool recounted = physics->counts_writes && recount(physics, *cells);
    return recounted || memcmp(before, cells->bytes, cells->len) != 0;
}

bool cut_apply(struct cut *cut, const struct cells *cells, uint8_t *scratch)
{
    if (!cut_has_begun(cut))
        return false;
    return cut->op->kind == SIM_PROGRAM ? tear_program(cut, cells) : tear_erase(cut, cells, scratch);
}
