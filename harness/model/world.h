/* One way that things may have gone: a store's contents, and a way back through what is not durable.
 *
 * 1. A mark is a state that a boot may fall back to. Marks lie between atomic changes, oldest first.
 * 2. A map's cells are its keys. A queue's cells are its entries, numbered for life from `base`.
 */
#ifndef HARNESS_MODEL_WORLD_H
#define HARNESS_MODEL_WORLD_H

#include "harness/model/model.h"

struct cell {
    struct sample value;
    uint32_t parent; /* a slot, or NO_SLOT */
    bool immortal;
    bool inherited; /* from an image, so its tie and whether it is immortal are unknown */
    bool optional;  /* an inherited key that a removal may have taken along */
};

struct extent {
    /* A queue that overwrites or rotates starts anywhere from `oldest` to `oldest_at_most`. */
    uint64_t oldest, oldest_at_most;
    uint64_t end; /* a queue: one past its newest. A map: keys with a value. Steps: steps made */
    uint64_t bytes;
    uint32_t landed; /* atomic parts made of the change in flight */
};

struct mark {
    struct extent at;
    size_t undo_count;
};

struct undo {
    uint32_t slot;
    struct cell cell;
};

struct world {
    struct extent at;
    uint64_t base;
    struct cell *cells;
    struct mark *marks;
    struct undo *undos;
    size_t cell_count, mark_count, undo_count;
    size_t cell_capacity, mark_capacity, undo_capacity;
    bool adopted;   /* some cells may be inherited */
    bool marking;   /* the change being applied is not durable */
    bool in_flight; /* nor has it returned BO_OK */
};

/* What makes a map, a queue or a steps store different. */
struct model_kind {
    void (*apply)(struct world *world, const struct model_rules *rules, const struct deed *deed);
    bool (*matches)(const struct world *world, const struct contents *contents);
    /* Takes on what matching contents show, where the world left it open. Optional. */
    void (*narrow)(struct world *world, const struct contents *contents);
    /* Says what is wrong with contents that match no world. */
    void (*diagnose)(const struct model *model, const struct contents *contents,
                     struct mismatch *mismatch);
    bool (*adopt)(struct model *model, const struct contents *contents);
};

extern const struct model_kind map_kind, queue_kind, steps_kind;

void world_copy(struct world *world, const struct world *from);
void world_free(struct world *world);
void world_push_mark(struct world *world);
/* Falls back to the newest mark. False if there is none. */
bool world_step_back(struct world *world);
/* Whether both are durable and alike in all that a later change could show. */
bool world_same(const struct world *a, const struct world *b, const struct model_rules *rules);

/* Comes before each atomic change. */
static inline void world_mark(struct world *world)
{
    if (world->marking)
        world_push_mark(world);
}

/* Makes the present state durable. */
static inline void world_commit(struct world *world)
{
    world->mark_count = 0;
    world->undo_count = 0;
}

/* Lets a queue that overwrites drop all but its newest `keeps`, in every state that it may be in. */
void queue_loosen(struct world *world, const struct model_rules *rules);
void queue_empty(struct world *world);

/* How the ledger holds a value. A queue's slot is 0. */
static inline uint64_t ledger_entry(uint32_t slot, const struct sample *value)
{
    return value->hash + slot * UINT64_C(0x9E3779B97F4A7C15);
}

void ledger_add(struct model *model, uint32_t slot, const struct sample *value);
/* The place after the newest such value among the first `count`, or 0 if there is none. */
size_t ledger_find(const struct model *model, size_t count, uint32_t slot, const struct sample *value);

#endif
