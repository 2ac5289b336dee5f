/* A chip's state, shared by the files of this library and by nothing else.
 *
 * 1. Outside a page's `used` span every byte is blank, and every other array holds zeros.
 * 2. `weak` and `marks` hold zeros in a page that is not `troubled`, and outside `trouble`.
 * 3. In `bytes`, a weak bit holds what `mapped` shows for it. Nothing else may depend on that value.
 * 4. Whatever changes a page calls `sim_touch` first, so that a checkpoint can undo it.
 */
#ifndef SIMFLASH_STATE_H
#define SIMFLASH_STATE_H

#include "simflash/cut.h"
#include "simflash/sim.h"

/* The addresses from `start` up to, but without, `end`. */
struct span {
    uint32_t start;
    uint32_t end;
};

#define LOGGED_WHOLE UINT64_MAX

struct page_state {
    struct span used;
    uint32_t erases;
    bool troubled;
    uint64_t logged_under; /* the checkpoint that `logged` belongs to */
    uint64_t logged;       /* bytes of this page in the undo log */
};

/* What a checkpoint restores beside the pages. */
struct chip_state {
    uint64_t random;
    uint32_t troubled_pages;
    struct span trouble; /* holds all their weak bits and marks */
};

struct checkpoint {
    uint64_t outer_id;
    size_t log_size;
    struct chip_state state;
};

struct undo_log {
    uint8_t *data;
    size_t size;
    size_t capacity;
    struct checkpoint *stack;
    size_t stack_bytes;
    uint32_t depth;
    uint64_t id; /* of the newest checkpoint */
    uint64_t last_id;
};

enum armed { ARMED_NOTHING, ARMED_CUT, ARMED_ERROR };

struct bo_sim {
    /* A read that stays clear of `detour` is a plain copy, and such a program concerns no witness. */
    struct span detour;
    uint64_t budget;
    struct bo_sim_counters counters;
    struct cells all;

    struct bo_flash flash;
    struct bo_sim_config config;
    struct physics physics;
    struct bo_page_run *runs;
    struct page_state *pages;
    uint32_t page_count;
    struct sim_page recent; /* the page of the latest program */
    struct chip_state state;
    struct undo_log undo;
    struct sim_hooks hooks;

    bool powered;
    enum armed armed;
    struct bo_sim_fault fault;
    uint32_t struck;
    char violation[160];

    struct sim_witness *witness; /* the newest open one */
    uint64_t read_draws;         /* random values that reached the store through `read` */
    uint64_t mapped_draws;       /* and those that it could have seen in `mapped` */
    uint8_t *home;               /* the bytes, unless a sprung trap has moved them */
    uint8_t *decoy;              /* what `mapped` points at once a trap has been set */
    uint8_t *scratch;            /* as large as the largest page */
};

static inline struct span span_overlap(struct span a, struct span b)
{
    const uint32_t start = a.start > b.start ? a.start : b.start;
    const uint32_t end = a.end < b.end ? a.end : b.end;
    return start < end ? (struct span){start, end} : (struct span){0, 0};
}

/* The smallest span that holds both. */
static inline struct span span_join(struct span a, struct span b)
{
    if (a.start == a.end || b.start == b.end)
        return a.start == a.end ? b : a;
    return (struct span){a.start < b.start ? a.start : b.start, a.end > b.end ? a.end : b.end};
}

static inline struct span span_of_op(const struct sim_op *op)
{
    return (struct span){op->addr, op->addr + op->len};
}

static inline struct span span_of_page(struct sim_page page)
{
    return (struct span){page.addr, page.addr + page.size};
}

/* The whole units that a span touches. */
static inline struct span span_of_units(const struct bo_sim *sim, struct span span)
{
    const uint32_t mask = sim->physics.unit - 1;
    return (struct span){span.start & ~mask, (span.end + mask) & ~mask};
}

static inline struct cells sim_cells(const struct bo_sim *sim, struct span span)
{
    return cells_slice(&sim->physics, &sim->all, span.start, span.end - span.start);
}

/* bus.c: the calls of `bo_flash`. */
void sim_connect(struct bo_sim *sim);
/* Recomputes `detour`, after a change of power, hooks, trouble or witnesses. */
void sim_route(struct bo_sim *sim);

/* weak.c */
int sim_read_troubled(struct bo_sim *sim, struct span span, uint8_t *buf);
void sim_draw_mapped(struct bo_sim *sim);
/* These units of the page may now have weak bits or marks. */
void sim_add_trouble(struct bo_sim *sim, struct sim_page page, struct span units);
/* A troubled page has them no more. */
void sim_end_trouble(struct bo_sim *sim, struct sim_page page);

/* undo.c */
void sim_log(struct bo_sim *sim, struct sim_page page, struct span span);

/* Logs whole units of one page, and adds them to its `used` span. */
static inline void sim_touch(struct bo_sim *sim, struct sim_page page, struct span span)
{
    struct page_state *state = &sim->pages[page.index];
    if (sim->undo.depth && (state->logged_under != sim->undo.id || state->logged != LOGGED_WHOLE))
        sim_log(sim, page, span);
    state->used = span_join(state->used, span);
}

/* write.c: blanks a page without wearing it. */
void sim_blank_page(struct bo_sim *sim, struct sim_page page);

/* witness.c */
struct span sim_witness_span(const struct bo_sim *sim);
void sim_witness_note_use(struct bo_sim *sim, struct span span);
void sim_witness_note_erase(struct bo_sim *sim, struct span page);
void sim_witness_note_rollback(struct bo_sim *sim);

/* trap.c */
/* Springs the trap if `data` points into it, so that it cannot spring halfway through an operation. */
void sim_trap_check(struct bo_sim *sim, const void *data);
void sim_trap_release(struct bo_sim *sim);

#endif
