/* The reference map: keys that may be immortal, or tied to a parent whose removal takes them along. */
#include "harness/model/world.h"

#include "harness/base/alloc.h"

static void put(struct world *world, uint32_t slot, const struct cell *cell)
{
    struct cell *old = &world->cells[slot];

    if (world->mark_count > 0) {
        world->undos =
            xgrow(world->undos, &world->undo_capacity, world->undo_count + 1, sizeof *world->undos);
        world->undos[world->undo_count++] = (struct undo){slot, *old};
    }
    world->at.end += (uint64_t)cell->value.present - (uint64_t)old->value.present;
    world->at.bytes += (uint64_t)cell->value.length - (uint64_t)old->value.length;
    *old = *cell;
}

static void drop(struct world *world, uint32_t slot)
{
    put(world, slot, &(struct cell){.parent = NO_SLOT});
}

static void make_optional(struct world *world, uint32_t slot)
{
    struct cell cell = world->cells[slot];
    cell.optional = true;
    put(world, slot, &cell);
}

static void set(struct world *world, uint32_t slot, const struct sample *value, uint32_t parent,
                bool immortal)
{
    struct cell *old = &world->cells[slot];

    /* Nearly every change: a new value for a key that has one, with no way back to keep. */
    if (old->value.present && world->mark_count == 0) {
        world->at.bytes += (uint64_t)value->length - (uint64_t)old->value.length;
        old->value = *value;
        old->immortal = immortal;
        old->optional = false;
        return;
    }

    struct cell cell = *old;
    if (!cell.value.present && parent != NO_SLOT) {
        if (!world->cells[parent].value.present)
            return;
        cell.parent = parent;
        cell.inherited = world->cells[parent].inherited;
    }
    cell.value = *value;
    cell.immortal = immortal;
    cell.optional = false;
    put(world, slot, &cell);
}

static void drop_orphans(struct world *world)
{
    for (bool again = true; again;) {
        again = false;
        for (uint32_t slot = 0; slot < world->cell_count; slot++) {
            uint32_t parent = world->cells[slot].parent;
            if (parent != NO_SLOT && !world->cells[parent].value.present) {
                drop(world, slot);
                again = true;
            }
        }
    }
}

static void remove_key(struct world *world, const struct model_rules *rules, uint32_t slot)
{
    bool inherited = world->cells[slot].inherited;

    if (!world->cells[slot].value.present)
        return;
    drop(world, slot);
    if (!rules->ties)
        return;
    drop_orphans(world);
    for (uint32_t other = 0; inherited && other < world->cell_count; other++)
        if (world->cells[other].inherited)
            make_optional(world, other);
}

static void clear(struct world *world, const struct model_rules *rules)
{
    for (uint32_t slot = 0; slot < world->cell_count; slot++) {
        struct cell cell = world->cells[slot];
        if (cell.immortal) {
            if (cell.parent != NO_SLOT && !world->cells[cell.parent].immortal)
                cell.parent = NO_SLOT;
            put(world, slot, &cell);
        } else if (cell.inherited && rules->immortals) {
            make_optional(world, slot);
        } else if (cell.value.present) {
            drop(world, slot);
        }
    }
}

static void apply_edits(struct world *world, const struct model_rules *rules, const struct deed *deed)
{
    for (uint32_t i = 0; i < deed->count; i++) {
        const struct edit *edit = &deed->edits[i];
        if (i == 0 || deed->verb == VERB_QUEUED)
            world_mark(world);
        if (edit->value.present)
            set(world, edit->slot, &edit->value, NO_SLOT, false);
        else
            remove_key(world, rules, edit->slot);
    }
}

static void map_apply(struct world *world, const struct model_rules *rules, const struct deed *deed)
{
    switch (deed->verb) {
    case VERB_SET:
        world_mark(world);
        set(world, deed->slot, &deed->value, deed->parent, deed->immortal);
        break;
    case VERB_REMOVE:
        world_mark(world);
        remove_key(world, rules, deed->slot);
        break;
    case VERB_CLEAR:
        world_mark(world);
        clear(world, rules);
        break;
    case VERB_BATCH:
    case VERB_QUEUED:
        apply_edits(world, rules, deed);
        break;
    default:
        break;
    }
}

static bool cell_allows(const struct cell *cell, const struct sample *found)
{
    return sample_equals(&cell->value, found) || (cell->optional && !found->present);
}

static bool map_matches(const struct world *world, const struct contents *contents)
{
    for (size_t i = 0; i < contents->count; i++)
        if (!cell_allows(&world->cells[contents->first + i], &contents->items[i]))
            return false;
    return true;
}

static void map_narrow(struct world *world, const struct contents *contents)
{
    for (uint32_t i = 0; world->adopted && i < contents->count; i++) {
        struct cell cell = world->cells[contents->first + i];
        if (!cell.optional)
            continue;
        cell.optional = false;
        if (contents->items[i].present)
            put(world, contents->first + i, &cell);
        else
            drop(world, contents->first + i);
    }
}

/* Whether the key, taken alone, is as some state that the model allows has it. */
static bool key_is_fair(const struct model *model, uint32_t slot, const struct sample *found)
{
    for (size_t w = 0; w < model->world_count; w++) {
        const struct world *world = &model->worlds[w];
        if (cell_allows(&world->cells[slot], found))
            return true;
        for (size_t i = 0; model->rebooted && i < world->undo_count; i++)
            if (world->undos[i].slot == slot && cell_allows(&world->undos[i].cell, found))
                return true;
    }
    return false;
}

/* The key's value in the oldest state that the model allows. */
static const struct sample *durable_value(const struct model *model, uint32_t slot)
{
    const struct world *world = &model->worlds[model->world_count - 1];

    for (size_t i = 0; model->rebooted && i < world->undo_count; i++)
        if (world->undos[i].slot == slot)
            return &world->undos[i].cell.value;
    return &world->cells[slot].value;
}

static enum mismatch_kind classify(const struct model *model, const struct contents *contents,
                                   uint32_t slot)
{
    const struct sample *found = &contents->items[slot - contents->first];

    if (contents->status != BO_OK && slot == contents->failed_slot)
        return MISMATCH_UNREADABLE;
    if (key_is_fair(model, slot, found))
        return MISMATCH_NONE;
    if (!found->present)
        return MISMATCH_MISSING;
    if (ledger_find(model, model->remembered, slot, found) == 0)
        return MISMATCH_FOREIGN;
    return durable_value(model, slot)->present ? MISMATCH_STALE : MISMATCH_RESURRECTED;
}

static void blame(const struct model *model, const struct contents *contents, uint32_t slot,
                  enum mismatch_kind kind, struct mismatch *mismatch)
{
    mismatch->kind = kind;
    mismatch->where = slot;
    mismatch->found = contents->items[slot - contents->first];
    mismatch->expected = *durable_value(model, slot);
    mismatch->alternative = *model_value(model, slot);
    mismatch->has_alternative = !sample_equals(&mismatch->expected, &mismatch->alternative);
    mismatch->status = kind == MISMATCH_UNREADABLE ? contents->status : BO_OK;
}

/* Blames the first wrong key, or the first that has data that nobody wrote. */
static void map_diagnose(const struct model *model, const struct contents *contents,
                         struct mismatch *mismatch)
{
    uint32_t end = contents->first + (uint32_t)contents->count;

    mismatch->expected_count = model->worlds->at.end;
    for (uint32_t slot = contents->first; slot < end; slot++) {
        enum mismatch_kind kind = classify(model, contents, slot);
        mismatch->found_count += contents->items[slot - contents->first].present;
        if (kind == MISMATCH_NONE)
            continue;
        if (mismatch->wrong_keys++ == 0 ||
            (kind == MISMATCH_FOREIGN && mismatch->kind != MISMATCH_FOREIGN))
            blame(model, contents, slot, kind, mismatch);
    }
    if (mismatch->wrong_keys > 0)
        return;

    /* Each key is fair alone, but no one state has them all. */
    for (uint32_t slot = contents->first; slot < end; slot++)
        if (!cell_allows(&model->worlds->cells[slot], &contents->items[slot - contents->first]) &&
            mismatch->wrong_keys++ == 0)
            blame(model, contents, slot, MISMATCH_PARTIAL, mismatch);
}

static bool map_adopt(struct model *model, const struct contents *contents)
{
    model->worlds->adopted = true;
    for (uint32_t slot = 0; slot < contents->count; slot++) {
        const struct sample *value = &contents->items[slot];
        if (!value->present)
            continue;
        put(model->worlds, slot, &(struct cell){.value = *value, .parent = NO_SLOT, .inherited = true});
        ledger_add(model, slot, value);
    }
    return true;
}

const struct model_kind map_kind = {map_apply, map_matches, map_narrow, map_diagnose, map_adopt};
