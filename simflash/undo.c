/* Checkpoints, as a log of what each change overwrote.
 *
 * 1. An entry is the saved arrays, then a `struct entry`, so that the log reads backwards.
 * 2. Under one checkpoint a page is logged piece by piece until one copy of it would have been as
 *    cheap, then once as a whole, and then no more. So a store that never stops writing cannot exhaust
 * memory.
 */
#include "simflash/state.h"

#include <stdio.h>
#include <stdlib.h>

/* What an entry costs, as a number of bytes that could be copied in the same time. */
enum { ENTRY_COST = 512 };

struct entry {
    struct page_state state;
    struct span span;
    uint32_t page;
};

static void *grow(void *data, size_t *capacity, size_t needed)
{
    if (needed <= *capacity)
        return data;
    *capacity = needed * 2;
    data = realloc(data, *capacity);
    if (!data) {
        fputs("simflash: out of memory for a checkpoint\n", stderr);
        abort();
    }
    return data;
}

static void push(struct undo_log *log, const void *data, size_t len)
{
    log->data = grow(log->data, &log->capacity, log->size + len + 1);
    memcpy(log->data + log->size, data, len);
    log->size += len;
}

static void pop(struct undo_log *log, void *data, size_t len)
{
    log->size -= len;
    memcpy(data, log->data + log->size, len);
}

void sim_log(struct bo_sim *sim, struct sim_page page, struct span span)
{
    struct undo_log *log = &sim->undo;
    struct page_state *state = &sim->pages[page.index];
    const uint64_t logged = state->logged_under == log->id ? state->logged : 0;
    const bool whole = logged + ENTRY_COST > page.size / 2;
    const struct entry entry = {*state, whole ? span_of_page(page) : span, page.index};
    const struct cells cells = sim_cells(sim, entry.span);
    const uint32_t units = cells.len >> sim->physics.unit_shift;
    push(log, cells.bytes, cells.len);
    if (sim->physics.counts_writes)
        push(log, cells.writes, units);
    if (state->troubled) {
        push(log, cells.weak, cells.len);
        push(log, cells.marks, units);
    }
    push(log, &entry, sizeof entry);
    state->logged_under = log->id;
    state->logged = cells.len == page.size ? LOGGED_WHOLE : logged + cells.len + ENTRY_COST;
}

static void undo_entry(struct bo_sim *sim)
{
    struct undo_log *log = &sim->undo;
    struct entry entry;
    pop(log, &entry, sizeof entry);
    const struct cells cells = sim_cells(sim, entry.span);
    const uint32_t units = cells.len >> sim->physics.unit_shift;
    if (entry.state.troubled) {
        pop(log, cells.marks, units);
        pop(log, cells.weak, cells.len);
    } else if (sim->pages[entry.page].troubled) {
        memset(cells.marks, MARK_NONE, units);
        memset(cells.weak, 0, cells.len);
    }
    if (sim->physics.counts_writes)
        pop(log, cells.writes, units);
    pop(log, cells.bytes, cells.len);
    sim->pages[entry.page] = entry.state;
}

void sim_checkpoint(struct bo_sim *sim)
{
    struct undo_log *log = &sim->undo;
    log->stack = grow(log->stack, &log->stack_bytes, (log->depth + 1) * sizeof *log->stack);
    log->stack[log->depth++] = (struct checkpoint){log->id, log->size, sim->state};
    log->id = ++log->last_id;
}

void sim_rollback(struct bo_sim *sim)
{
    const struct checkpoint *checkpoint = &sim->undo.stack[--sim->undo.depth];
    while (sim->undo.size > checkpoint->log_size)
        undo_entry(sim);
    sim->undo.id = checkpoint->outer_id;
    sim->state = checkpoint->state;
    sim->powered = true;
    sim->armed = ARMED_NOTHING;
    sim_witness_note_rollback(sim);
    sim_route(sim);
}
