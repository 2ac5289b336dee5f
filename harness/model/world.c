/* Worlds and the ledger of values: the parts that all three models share. */
#include "harness/model/world.h"

#include "harness/base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { SHORT_MEMORY = 32768 }; /* values */

static void *copy_items(void *items, size_t *capacity, const void *from, size_t count, size_t size)
{
    if (count == 0)
        return items;
    if (count > *capacity)
        items = xgrow(items, capacity, count, size);
    return memcpy(items, from, count * size);
}

void world_copy(struct world *world, const struct world *from)
{
    /* A queue's entries from before the oldest state are left behind. */
    uint64_t oldest = from->mark_count > 0 ? from->marks[0].at.oldest : from->at.oldest;
    size_t gone = (size_t)(oldest - from->base);

    world->at = from->at;
    world->adopted = from->adopted;
    world->base = oldest;
    world->cell_count = from->cell_count - gone;
    world->mark_count = from->mark_count;
    world->undo_count = from->undo_count;
    if (world->cell_count > 0)
        world->cells = copy_items(world->cells, &world->cell_capacity, from->cells + gone,
                                  world->cell_count, sizeof *from->cells);
    world->marks = copy_items(world->marks, &world->mark_capacity, from->marks, from->mark_count,
                              sizeof *from->marks);
    world->undos = copy_items(world->undos, &world->undo_capacity, from->undos, from->undo_count,
                              sizeof *from->undos);
}

void world_free(struct world *world)
{
    free(world->cells);
    free(world->marks);
    free(world->undos);
}

void world_push_mark(struct world *world)
{
    world->marks =
        xgrow(world->marks, &world->mark_capacity, world->mark_count + 1, sizeof *world->marks);
    world->marks[world->mark_count++] = (struct mark){world->at, world->undo_count};
    if (world->in_flight)
        world->at.landed++;
}

bool world_step_back(struct world *world)
{
    if (world->mark_count == 0)
        return false;
    const struct mark *mark = &world->marks[--world->mark_count];
    while (world->undo_count > mark->undo_count) {
        const struct undo *undo = &world->undos[--world->undo_count];
        world->cells[undo->slot] = undo->cell;
    }
    world->at = mark->at;
    return true;
}

static bool cell_same(const struct cell *a, const struct cell *b)
{
    return sample_equals(&a->value, &b->value) && a->parent == b->parent &&
           a->immortal == b->immortal && a->inherited == b->inherited && a->optional == b->optional;
}

bool world_same(const struct world *a, const struct world *b, const struct model_rules *rules)
{
    uint64_t count = a->at.end - a->at.oldest;
    if (a->mark_count > 0 || b->mark_count > 0 || count != b->at.end - b->at.oldest ||
        a->at.end - a->at.oldest_at_most != b->at.end - b->at.oldest_at_most)
        return false;

    uint64_t cells = rules->kind == BO_MODEL_QUEUE ? count : rules->slots;
    for (uint64_t i = 0; i < cells; i++)
        if (!cell_same(&a->cells[a->at.oldest - a->base + i], &b->cells[b->at.oldest - b->base + i]))
            return false;
    return true;
}

/* Keeps the newer half. A map's present values join it, since any may be the next to go stale. */
static void forget_old_values(struct model *model)
{
    uint64_t *values = model->ledger->values;
    size_t kept = model->remembered / 2;

    memmove(values, values + model->remembered - kept, kept * sizeof *values);
    for (uint32_t slot = 0; slot < model->rules->slots; slot++)
        if (model_value(model, slot)->present)
            values[kept++] = ledger_entry(slot, model_value(model, slot));
    model->remembered = kept;
}

void ledger_add(struct model *model, uint32_t slot, const struct sample *value)
{
    struct ledger *ledger = model->ledger;

    if (model->remembered == ledger->capacity) {
        bool ample = model->remembered >= SHORT_MEMORY && model->rules->kind != BO_MODEL_STEPS &&
                     model->remembered >= 4 * model_load(model).count;
        if (model->rules->short_memory && ample)
            forget_old_values(model);
        else
            ledger->values =
                xgrow(ledger->values, &ledger->capacity, model->remembered + 1, sizeof *ledger->values);
    }
    ledger->values[model->remembered++] = ledger_entry(slot, value);
}

size_t ledger_find(const struct model *model, size_t count, uint32_t slot, const struct sample *value)
{
    uint64_t entry = ledger_entry(slot, value);

    while (count > 0 && model->ledger->values[count - 1] != entry)
        count--;
    return count;
}
