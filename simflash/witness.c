/* Witnesses: which units of a torn range a recovery depended on.
 *
 * 1. A store is deterministic, so two runs that are given the same answers make the same calls.
 * 2. A unit can shape an answer only by being read, or programmed (its write count can refuse that),
 *    before its page is erased. Such a unit is `used`.
 * 3. A random draw is an answer that the next cut would not get, so it voids the witness.
 */
#include "simflash/state.h"

#include <stdlib.h>

/* Units are compared about this many bytes at a time, so that a difference ends the work early. */
enum { STRIDE = 256 };

struct sim_witness {
    struct span span;
    struct cells torn; /* as the tear left them */
    struct cells copy; /* room to try another tear */
    uint8_t *used;     /* for each unit */
    struct span reach; /* holds the used units */
    uint8_t *memory;   /* of all the arrays above */
    size_t capacity;
    uint32_t wear;
    bool holds;

    /* While it is open: */
    struct sim_witness *outer;
    struct span unused; /* holds the units that are not used yet: only these need watching */
    bool erased;
    uint32_t erased_at_depth;
    uint64_t read_draws;
    uint64_t mapped_draws;
};

struct sim_witness *sim_witness_create(void)
{
    return calloc(1, sizeof(struct sim_witness));
}

void sim_witness_destroy(struct sim_witness *witness)
{
    if (witness)
        free(witness->memory);
    free(witness);
}

static struct cells carve(uint8_t **memory, uint32_t addr, uint32_t len, uint32_t units)
{
    uint8_t *bytes = *memory;
    uint8_t *writes = bytes + (size_t)len * 2;
    *memory = writes + (size_t)units * 2;
    return (struct cells){bytes, bytes + len, writes, writes + units, addr, len};
}

static bool make_room(struct sim_witness *witness, const struct sim_op *op, uint32_t units)
{
    const size_t needed = (size_t)op->len * 4 + (size_t)units * 5 + CELLS_SLACK;
    if (needed > witness->capacity) {
        free(witness->memory);
        witness->memory = calloc(needed, 1);
        witness->capacity = witness->memory ? needed : 0;
    }
    uint8_t *memory = witness->memory;
    if (!memory)
        return false;
    witness->torn = carve(&memory, op->addr, op->len, units);
    witness->copy = carve(&memory, op->addr, op->len, units);
    witness->used = memset(memory, 0, units);
    return true;
}

static void copy_cells(const struct physics *physics, const struct cells *to, const struct cells *from)
{
    memcpy(to->bytes, from->bytes, from->len);
    memcpy(to->weak, from->weak, from->len);
    memcpy(to->writes, from->writes, from->len >> physics->unit_shift);
    memcpy(to->marks, from->marks, from->len >> physics->unit_shift);
}

static bool same_cells(const struct physics *physics, const struct cells *a, const struct cells *b)
{
    const uint32_t units = a->len >> physics->unit_shift;
    uint8_t differing = 0;
    for (size_t i = 0; i < a->len; i++)
        differing |= (uint8_t)(((a->bytes[i] ^ b->bytes[i]) & ~a->weak[i]) | (a->weak[i] ^ b->weak[i]));
    return !differing && memcmp(a->writes, b->writes, units) == 0 &&
           memcmp(a->marks, b->marks, units) == 0;
}

static uint32_t wear_of(const struct bo_sim *sim, struct span span)
{
    return sim->pages[sim_page_at(sim, span.start).index].erases;
}

void sim_witness_begin(struct sim_witness *witness, struct bo_sim *sim, const struct sim_op *op)
{
    /* Without memory it watches nothing and proves nothing, and every cut is run. */
    const bool room = make_room(witness, op, op->len >> sim->physics.unit_shift);
    witness->span = room ? span_of_op(op) : (struct span){0, 0};
    witness->reach = (struct span){0, 0};
    witness->unused = witness->span;
    witness->holds = false;
    witness->erased = false;
    witness->read_draws = sim->read_draws;
    witness->mapped_draws = sim->mapped_draws;
    if (room) {
        const struct cells cells = sim_cells(sim, witness->span);
        copy_cells(&sim->physics, &witness->torn, &cells);
        witness->wear = wear_of(sim, witness->span);
    }
    witness->outer = sim->witness;
    sim->witness = witness;
    sim_route(sim);
}

static void mark_used(struct sim_witness *witness, struct bo_sim *sim, struct span span)
{
    const struct span part = span_of_units(sim, span_overlap(span, witness->unused));
    if (part.start == part.end)
        return;
    const uint32_t unit = sim->physics.unit, shift = sim->physics.unit_shift;
    const uint32_t base = witness->span.start;
    memset(witness->used + ((part.start - base) >> shift), 1, (part.end - part.start) >> shift);
    witness->reach = span_join(witness->reach, part);

    struct span *unused = &witness->unused;
    if (part.start > unused->start && part.end < unused->end)
        return;
    while (unused->start < unused->end && witness->used[(unused->start - base) >> shift])
        unused->start += unit;
    while (unused->start < unused->end && witness->used[(unused->end - unit - base) >> shift])
        unused->end -= unit;
    if (unused->start == unused->end)
        *unused = (struct span){0, 0};
    sim_route(sim);
}

void sim_witness_end(struct sim_witness *witness, struct bo_sim *sim)
{
    witness->holds = witness->span.end != 0 && witness->read_draws == sim->read_draws;
    if (sim_mapped_in_use(sim)) {
        witness->holds &= witness->mapped_draws == sim->mapped_draws;
        mark_used(witness, sim, witness->span);
    }
    sim->witness = witness->outer;
    sim_route(sim);
}

/* Compares the used units with the chip's, as `cut` would leave them. */
static bool agrees(const struct sim_witness *witness, const struct bo_sim *sim, struct cut *cut)
{
    const struct physics *physics = &sim->physics;
    const bool erases = cut->op->kind == SIM_ERASE && cut_has_begun(cut);
    if (sim->config.wear_out && witness->wear != wear_of(sim, witness->span) + erases)
        return false;

    const uint8_t *used = witness->used;
    const uint32_t first = witness->span.start >> physics->unit_shift;
    const uint32_t end = witness->reach.end >> physics->unit_shift;
    for (uint32_t unit = witness->reach.start >> physics->unit_shift; unit < end;) {
        const uint8_t *next = memchr(used + (unit - first), 1, end - unit);
        unit = first + (uint32_t)(next - used);
        const uint32_t addr = unit << physics->unit_shift;
        uint32_t len = 0;
        for (; unit < end && used[unit - first] && len < STRIDE; unit++)
            len += physics->unit;

        const struct cells torn = cells_slice(physics, &witness->torn, addr, len);
        const struct cells copy = cells_slice(physics, &witness->copy, addr, len);
        const struct cells cells = sim_cells(sim, (struct span){addr, addr + len});
        copy_cells(physics, &copy, &cells);
        cut_apply(cut, &copy, sim->scratch);
        if (!same_cells(physics, &torn, &copy))
            return false;
    }
    return true;
}

bool sim_witness_predicts(const struct sim_witness *witness, const struct bo_sim *sim,
                          const struct sim_op *op, enum bo_tear tear, uint32_t byte, uint64_t seed)
{
    struct cut cut;
    if (!witness->holds)
        return false;
    cut_init(&cut, &sim->physics, op, tear, byte, seed);
    return agrees(witness, sim, &cut);
}

struct span sim_witness_span(const struct bo_sim *sim)
{
    struct span span = {0, 0};
    for (const struct sim_witness *witness = sim->witness; witness; witness = witness->outer)
        if (!witness->erased)
            span = span_join(span, witness->unused);
    return span;
}

void sim_witness_note_use(struct bo_sim *sim, struct span span)
{
    for (struct sim_witness *witness = sim->witness; witness; witness = witness->outer)
        if (!witness->erased)
            mark_used(witness, sim, span);
}

void sim_witness_note_erase(struct bo_sim *sim, struct span page)
{
    for (struct sim_witness *witness = sim->witness; witness; witness = witness->outer) {
        if (!witness->erased && witness->span.start >= page.start && witness->span.end <= page.end) {
            witness->erased = true;
            witness->erased_at_depth = sim->undo.depth;
            sim_route(sim);
        }
    }
}

void sim_witness_note_rollback(struct bo_sim *sim)
{
    for (struct sim_witness *witness = sim->witness; witness; witness = witness->outer)
        if (witness->erased_at_depth > sim->undo.depth)
            witness->erased = false;
}
