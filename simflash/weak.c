/* Reading pages that hold weak bits or ECC faults.
 *
 * Bits that were cut together tend to read together, and those are also the readings that fool a store:
 * the byte as it was, or as it should be. So most draws show none of the weak bits or all of them.
 */
#include "simflash/random.h"
#include "simflash/state.h"

enum reading { READ_NONE, READ_ALL, READ_MIXED };

static enum reading draw_reading(struct bo_sim *sim)
{
    static const enum reading odds[8] = {READ_NONE, READ_NONE, READ_NONE,  READ_ALL,
                                         READ_ALL,  READ_ALL,  READ_MIXED, READ_MIXED};
    return odds[random_next(&sim->state.random) % 8];
}

static uint8_t read_byte(struct bo_sim *sim, uint32_t addr, enum reading reading)
{
    uint8_t landed = reading == READ_NONE ? 0 : sim->all.weak[addr];
    if (reading == READ_MIXED)
        landed &= (uint8_t)random_next(&sim->state.random);
    return (uint8_t)((cells_firm(&sim->physics, &sim->all, addr) | landed) ^ sim->physics.erased);
}

/* The first byte from `addr` on that reads at random, or `end` or more. */
static uint32_t find_weak_byte(const struct bo_sim *sim, uint32_t addr, uint32_t end)
{
    const uint32_t shift = sim->physics.unit_shift;
    while (addr < end) {
        const uint8_t *weak = sim->all.weak + addr;
        const uint32_t unit = addr >> shift;
        if (sim->all.marks[unit] == MARK_LATENT)
            addr = (unit + (word_load(sim->all.marks + unit) == word_of(MARK_LATENT) ? 8 : 1)) << shift;
        else if (*weak != 0)
            break;
        else if (word_load(weak) != 0)
            addr += (uint32_t)__builtin_ctzll(word_load(weak)) / 8;
        else if (end - addr >= 32 &&
                 (word_load(weak + 8) | word_load(weak + 16) | word_load(weak + 24)) == 0)
            addr += 32;
        else
            addr += 8;
    }
    return addr;
}

/* Draws the weak bits of `span` into `buf`, which holds its stored bytes. Returns the draws made. */
static uint32_t draw_weak_bits(struct bo_sim *sim, struct span span, uint8_t *buf)
{
    enum reading reading = READ_NONE;
    uint32_t draws = 0;
    for (uint32_t addr = span.start; (addr = find_weak_byte(sim, addr, span.end)) < span.end; addr++) {
        if (draws++ == 0)
            reading = draw_reading(sim);
        buf[addr - span.start] = read_byte(sim, addr, reading);
    }
    return draws;
}

static int read_with_ecc(struct bo_sim *sim, struct span span, uint8_t *buf)
{
    const struct span units = span_of_units(sim, span);
    int status = BO_OK;
    for (uint32_t at = units.start; at < units.end; at += sim->physics.unit) {
        const enum mark mark = sim->all.marks[at >> sim->physics.unit_shift];
        if (mark == MARK_TORN)
            status = BO_ECC;
        if (mark != MARK_SHAKY && mark != MARK_FLAKY)
            continue;
        const enum reading reading = draw_reading(sim);
        const struct span part = span_overlap(span, (struct span){at, at + sim->physics.unit});
        sim->read_draws++;
        for (uint32_t addr = part.start; addr < part.end; addr++)
            buf[addr - span.start] = read_byte(sim, addr, reading);
        if (reading == READ_MIXED)
            status = BO_ECC;
    }
    return status;
}

int sim_read_troubled(struct bo_sim *sim, struct span span, uint8_t *buf)
{
    const struct span part = span_overlap(span, sim->state.trouble);
    if (part.start == part.end)
        return BO_OK;
    buf += part.start - span.start;
    if (sim->physics.ecc)
        return read_with_ecc(sim, part, buf);
    sim->read_draws += draw_weak_bits(sim, part, buf);
    return BO_OK;
}

void sim_draw_mapped(struct bo_sim *sim)
{
    for (uint32_t addr = sim->state.trouble.start;
         sim->flash.mapped && addr < sim->state.trouble.end;) {
        const struct sim_page page = sim_page_at(sim, addr);
        const struct page_state *state = &sim->pages[page.index];
        const struct span part = span_overlap(state->used, sim->state.trouble);
        if (state->troubled)
            sim->mapped_draws += draw_weak_bits(sim, part, sim->all.bytes + part.start);
        addr = page.addr + page.size;
    }
}

void sim_add_trouble(struct bo_sim *sim, struct sim_page page, struct span units)
{
    sim->state.troubled_pages += !sim->pages[page.index].troubled;
    sim->pages[page.index].troubled = true;
    sim->state.trouble = span_join(sim->state.trouble, units);
    sim_route(sim);
}

void sim_end_trouble(struct bo_sim *sim, struct sim_page page)
{
    sim->pages[page.index].troubled = false;
    if (--sim->state.troubled_pages == 0)
        sim->state.trouble = (struct span){0, 0};
    sim_route(sim);
}
