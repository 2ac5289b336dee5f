/* Programs, erases, tears, wear and rot as they change the chip, page by page. It checks no rule. */
#include "simflash/random.h"
#include "simflash/state.h"

enum { MOST_WORN_BITS = 64 };

uint32_t sim_tear_cuts(enum bo_tear tear, const struct sim_op *op)
{
    if (tear == BO_TEAR_WHOLE)
        return 1;
    return tear == BO_TEAR_ZEROING && op->kind == SIM_PROGRAM ? 0 : op->len;
}

/* Changes stored bits behind the back of the unit's check bits. */
static void flip(struct bo_sim *sim, uint32_t addr, uint8_t mask)
{
    const struct sim_page page = sim_page_at(sim, addr);
    const struct span unit = span_of_units(sim, (struct span){addr, addr + 1});
    sim_touch(sim, page, unit);
    sim->all.bytes[addr] ^= mask;
    if (sim->physics.ecc) {
        sim->all.marks[addr >> sim->physics.unit_shift] = MARK_TORN;
        sim_add_trouble(sim, page, unit);
    }
}

/* A page past its endurance has bits that stay programmed and bits that stay erased: always the same
 * ones, and 32 more for each further lifetime. Undoes what an operation on `span` did to them. */
static void wear_out(struct bo_sim *sim, struct sim_page page, struct span span, bool stay_programmed)
{
    const uint32_t endurance = sim->config.endurance;
    const uint32_t erases = sim->pages[page.index].erases;
    if (endurance == 0 || erases <= endurance)
        return;
    const uint64_t worn_bits = 1 + (uint64_t)(erases - endurance) * 32 / endurance;
    const uint64_t seed = random_at(sim->config.seed, page.index);
    for (uint32_t i = 0; i < worn_bits && i < MOST_WORN_BITS; i++) {
        const uint64_t pick = random_at(seed, i);
        const uint32_t addr = page.addr + (uint32_t)pick % page.size;
        const uint8_t bit = (uint8_t)(1U << (pick >> 32) % 8);
        const bool programmed = (sim->all.bytes[addr] ^ sim->physics.erased) & bit;
        if (pick >> 63 == stay_programmed && programmed != stay_programmed && addr >= span.start &&
            addr < span.end)
            flip(sim, addr, bit);
    }
}

static void program_sound_cells(const struct physics *physics, struct cells cells, const uint8_t *data)
{
    const uint64_t erased = word_of(physics->erased);
    uint32_t i = 0;
    for (; cells.len - i >= 8; i += 8)
        word_store(cells.bytes + i,
                   ((word_load(cells.bytes + i) ^ erased) | (word_load(data + i) ^ erased)) ^ erased);
    for (const uint32_t end = i + cells.len % 8; i < end; i++)
        cells.bytes[i] = erased ? cells.bytes[i] & data[i] : cells.bytes[i] | data[i];
}

/* Eight counts at a time: adds 1 to each that is not yet 255. */
static void count_writes(uint8_t *writes, uint32_t units)
{
    for (uint32_t i = 0; i < units; i += 8) {
        const uint64_t counts = word_load(writes + i);
        const uint64_t full = ((counts & word_of(0x7F)) + word_of(1)) & counts & word_of(0x80);
        const uint64_t ones = units - i < 8 ? word_of(1) >> (8 - (units - i)) * 8 : word_of(1);
        word_store(writes + i, counts + (ones & ~(full >> 7)));
    }
}

static void program(struct bo_sim *sim, const struct sim_op *op)
{
    for (uint32_t addr = op->addr; addr < op->addr + op->len;) {
        if (addr - sim->recent.addr >= sim->recent.size)
            sim->recent = sim_page_at(sim, addr);
        const struct sim_page page = sim->recent;
        const struct span span = span_overlap(span_of_op(op), span_of_page(page));
        const struct cells cells = sim_cells(sim, span);
        const uint8_t *data = op->data + (addr - op->addr);
        sim_touch(sim, page, span);
        if (sim->pages[page.index].troubled && span_overlap(span, sim->state.trouble).end != 0) {
            for (uint32_t at = 0; at < cells.len; at += sim->physics.unit) {
                const struct cells unit =
                    cells_slice(&sim->physics, &cells, addr + at, sim->physics.unit);
                cells_program_unit(&sim->physics, &unit, data + at);
            }
        } else {
            program_sound_cells(&sim->physics, cells, data);
            if (sim->physics.counts_writes)
                count_writes(cells.writes, cells.len >> sim->physics.unit_shift);
        }
        if (sim->config.wear_out)
            wear_out(sim, page, span, false);
        addr = span.end;
    }
}

void sim_blank_page(struct bo_sim *sim, struct sim_page page)
{
    struct page_state *state = &sim->pages[page.index];
    const struct cells cells = sim_cells(sim, state->used);
    const uint32_t units = cells.len >> sim->physics.unit_shift;
    sim_touch(sim, page, state->used);
    memset(cells.bytes, sim->physics.erased, cells.len);
    if (sim->physics.counts_writes)
        memset(cells.writes, 0, units);
    if (state->troubled) {
        memset(cells.weak, 0, cells.len);
        memset(cells.marks, MARK_NONE, units);
        sim_end_trouble(sim, page);
    }
    state->used = (struct span){0, 0};
}

static void add_wear(struct page_state *state)
{
    state->erases += state->erases < UINT32_MAX;
}

void sim_apply(struct bo_sim *sim, const struct sim_op *op)
{
    if (op->kind == SIM_PROGRAM) {
        if (op->addr < sim->detour.end && op->addr + op->len > sim->detour.start)
            sim_witness_note_use(sim, span_of_op(op));
        program(sim, op);
        return;
    }
    const struct sim_page page = sim_page_at(sim, op->addr);
    sim_witness_note_erase(sim, span_of_page(page));
    sim_blank_page(sim, page);
    add_wear(&sim->pages[page.index]);
    if (sim->config.wear_out)
        wear_out(sim, page, span_of_page(page), true);
}

/* The part of a page that a cut can change. */
static struct span reach(const struct bo_sim *sim, const struct cut *cut, struct sim_page page)
{
    if (cut->op->kind == SIM_PROGRAM)
        return span_overlap(span_of_page(page), (struct span){cut->op->addr, cut->burst_end});
    if (cut->tear == BO_TEAR_ZEROING || cut->tear == BO_TEAR_UNSTABLE)
        return span_of_page(page);
    return sim->pages[page.index].used;
}

bool sim_tear(struct bo_sim *sim, const struct sim_op *op, enum bo_tear tear, uint32_t byte,
              uint64_t seed)
{
    struct cut cut;
    cut_init(&cut, &sim->physics, op, tear, byte, seed);
    sim_seed(sim, cut.seed);
    if (!cut_has_begun(&cut))
        return false;
    if (op->kind == SIM_PROGRAM)
        sim_witness_note_use(sim, span_of_op(op));

    bool changed = false;
    for (uint32_t addr = op->addr; addr < cut.burst_end;) {
        const struct sim_page page = sim_page_at(sim, addr);
        struct page_state *state = &sim->pages[page.index];
        const struct span span = reach(sim, &cut, page);
        const struct cells cells = sim_cells(sim, span);
        sim_touch(sim, page, span);
        changed |= cut_apply(&cut, &cells, sim->scratch);
        if (op->kind == SIM_ERASE) {
            /* Curing weak bits leaves no trace in the bytes, and wear matters once pages wear out. */
            changed |= state->troubled || sim->config.wear_out;
            add_wear(state);
        }
        if (changed && (tear == BO_TEAR_UNSTABLE || sim->physics.ecc))
            sim_add_trouble(sim, page, span);
        addr = page.addr + page.size;
    }
    return changed;
}

void sim_seed(struct bo_sim *sim, uint64_t seed)
{
    sim->state.random = random_at(~seed, 0);
}

int bo_sim_flip(struct bo_sim *sim, uint32_t addr, uint8_t mask)
{
    if (addr >= sim->all.len)
        return BO_INVALID;
    if (mask)
        flip(sim, addr, mask);
    return BO_OK;
}

/* Counts the units that are not blank, stopping at number `wanted`, whose address goes to `found`. */
static uint32_t find_written_unit(const struct bo_sim *sim, uint32_t wanted, uint32_t *found)
{
    uint32_t count = 0;
    for (uint32_t addr = 0; addr < sim->all.len;) {
        const struct sim_page page = sim_page_at(sim, addr);
        const struct span used = sim->pages[page.index].used;
        for (*found = used.start; *found < used.end; *found += sim->physics.unit) {
            const struct cells unit = sim_cells(sim, (struct span){*found, *found + sim->physics.unit});
            if (!cells_look_blank(&sim->physics, &unit) && count++ == wanted)
                return count;
        }
        addr += page.size;
    }
    return count;
}

bool sim_rot(struct bo_sim *sim, uint64_t seed, uint32_t *addr, uint8_t *mask)
{
    sim->read_draws++; /* the choice depends on every byte, so no witness may stand */
    const uint32_t written = find_written_unit(sim, UINT32_MAX, addr);
    if (written == 0)
        return false;
    find_written_unit(sim, (uint32_t)(random_at(seed, 0) % written), addr);
    *addr += (uint32_t)(random_at(seed, 1) % sim->physics.unit);
    *mask = (uint8_t)(1U << random_at(seed, 2) % 8);
    flip(sim, *addr, *mask);
    return true;
}

int bo_sim_load(struct bo_sim *sim, const void *image, uint32_t len)
{
    const struct physics *physics = &sim->physics;
    if (len > sim->all.len)
        return BO_INVALID;
    for (uint32_t addr = 0; addr < sim->all.len;) {
        const struct sim_page page = sim_page_at(sim, addr);
        const struct span given = span_overlap(span_of_page(page), (struct span){0, len});
        const struct span units = span_of_units(sim, given);
        /* By way of the scratch page, since the dump may be this chip's own image. */
        if (given.end)
            memcpy(sim->scratch, (const uint8_t *)image + addr, given.end - addr);
        sim_blank_page(sim, page);
        sim_touch(sim, page, units);
        memcpy(sim->all.bytes + addr, sim->scratch, given.end - given.start);
        for (uint32_t at = units.start; physics->counts_writes && at < units.end; at += physics->unit)
            sim->all.writes[at >> physics->unit_shift] =
                !bytes_are(sim->all.bytes + at, physics->unit, physics->erased);
        addr += page.size;
    }
    return BO_OK;
}
