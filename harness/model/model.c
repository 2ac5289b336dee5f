/* Keeps the worlds that the calls so far allow, and judges contents against them.
 *
 * There is one world, unless a change has reported failure, or equal values leave it open whether a
 * key is immortal or tied. Worlds past `world_count` are spares that keep their memory.
 */
#include "harness/model/world.h"

#include "harness/base/alloc.h"

#include <stdlib.h>
#include <string.h>

/* Of the unsynced changes that a failure may have dropped, this many are told apart. */
enum { MOST_DOUBTS = 256 };

static const struct model_kind *kind_of(const struct model *model)
{
    static const struct model_kind *const kinds[] = {
        [BO_MODEL_MAP] = &map_kind, [BO_MODEL_QUEUE] = &queue_kind, [BO_MODEL_STEPS] = &steps_kind};
    return kinds[model->rules->kind];
}

static void reserve_worlds(struct model *model, size_t count)
{
    size_t had = model->world_capacity;

    if (model->worlds && count <= had)
        return;
    model->worlds = xgrow(model->worlds, &model->world_capacity, count, sizeof *model->worlds);
    memset(model->worlds + had, 0, (model->world_capacity - had) * sizeof *model->worlds);
}

static void swap_worlds(struct model *model, size_t a, size_t b)
{
    struct world held = model->worlds[a];
    model->worlds[a] = model->worlds[b];
    model->worlds[b] = held;
}

/* Adds a copy of a world, and returns its number. */
static size_t fork_world(struct model *model, size_t index)
{
    reserve_worlds(model, model->world_count + 1);
    world_copy(&model->worlds[model->world_count], &model->worlds[index]);
    return model->world_count++;
}

/* Keeps one of each kind among the worlds from `first` on, and none before. */
static void keep_distinct(struct model *model, size_t first)
{
    size_t kept = 0;

    for (size_t i = first; i < model->world_count; i++) {
        size_t twin = 0;
        while (twin < kept && !world_same(&model->worlds[twin], &model->worlds[i], model->rules))
            twin++;
        if (twin == kept)
            swap_worlds(model, kept++, i);
    }
    model->world_count = kept;
}

void model_start(struct model *model, const struct model_rules *rules, struct ledger *ledger)
{
    reserve_worlds(model, 1);
    *model = (struct model){.rules = rules,
                            .ledger = ledger,
                            .worlds = model->worlds,
                            .world_count = 1,
                            .world_capacity = model->world_capacity};

    struct world *world = model->worlds;
    world->at = (struct extent){0};
    world->base = 0;
    world->adopted = false;
    world_commit(world);
    world->cell_count = rules->slots;
    world->cells = xgrow(world->cells, &world->cell_capacity, rules->slots + 1, sizeof *world->cells);
    for (uint32_t slot = 0; slot < rules->slots; slot++)
        world->cells[slot] = (struct cell){.parent = NO_SLOT};
}

void model_copy(struct model *model, const struct model *from)
{
    reserve_worlds(model, from->world_count);

    struct world *worlds = model->worlds;
    size_t capacity = model->world_capacity;
    *model = *from;
    model->worlds = worlds;
    model->world_capacity = capacity;
    for (size_t i = 0; i < from->world_count; i++)
        world_copy(&worlds[i], &from->worlds[i]);
}

void model_free(struct model *model)
{
    for (size_t i = 0; i < model->world_capacity; i++)
        world_free(&model->worlds[i]);
    free(model->worlds);
    *model = (struct model){0};
}

bool model_adopt(struct model *model, const struct contents *contents)
{
    return kind_of(model)->adopt(model, contents);
}

static void remember(struct model *model, const struct deed *deed)
{
    if (deed->verb == VERB_SET || deed->verb == VERB_PUSH)
        ledger_add(model, deed->slot, &deed->value);
    if (deed->verb == VERB_BATCH || deed->verb == VERB_QUEUED)
        for (uint32_t i = 0; i < deed->count; i++)
            if (deed->edits[i].value.present)
                ledger_add(model, deed->edits[i].slot, &deed->edits[i].value);
}

static void apply_to_all(struct model *model, const struct deed *deed, bool in_flight)
{
    remember(model, deed);
    for (size_t i = 0; i < model->world_count; i++) {
        struct world *world = &model->worlds[i];
        world->marking = in_flight || model->rules->syncs;
        world->in_flight = in_flight;
        kind_of(model)->apply(world, model->rules, deed);
    }
}

void model_apply(struct model *model, const struct deed *deed)
{
    apply_to_all(model, deed, false);
    if (deed->verb == VERB_SYNC)
        for (size_t i = 0; i < model->world_count; i++)
            world_commit(&model->worlds[i]);
    if (model_in_doubt(model))
        keep_distinct(model, 0);
}

static void loosen(struct model *model)
{
    if (model->rules->overwrites)
        for (size_t i = 0; i < model->world_count; i++)
            queue_loosen(&model->worlds[i], model->rules);
}

/* Makes a world of each state that this one may fall back to. */
static void split_world(struct model *model, size_t index)
{
    size_t walker = fork_world(model, index);

    for (size_t made = 0; world_step_back(&model->worlds[walker]); made++) {
        if (made >= MOST_DOUBTS)
            continue;
        size_t next = fork_world(model, walker);
        /* A boot that falls back further is covered by the marks of the world that was split. */
        world_commit(&model->worlds[walker]);
        walker = next;
    }
    if (!model->rules->syncs)
        world_commit(&model->worlds[index]);
}

void model_doubt(struct model *model, const struct deed *deed)
{
    loosen(model);
    apply_to_all(model, deed, true);
    for (size_t i = 0, count = model->world_count; i < count; i++)
        if (model->worlds[i].mark_count > 0)
            split_world(model, i);
    keep_distinct(model, 0);
}

void model_power_off(struct model *model, const struct deed *in_flight)
{
    loosen(model);
    if (in_flight)
        apply_to_all(model, in_flight, true);
    if (model->rules->empty_at_boot) {
        model->world_count = 1;
        queue_empty(model->worlds);
    }
    model->rebooted = true;
}

/* Keeps the states that match, newest first, as durable worlds. Changes nothing if there is none. */
static bool settle(struct model *model, const struct contents *contents)
{
    const struct model_kind *kind = kind_of(model);
    size_t count = model->world_count;

    for (size_t i = 0; i < count; i++) {
        /* The last world walks back through the marks, and leaves a copy at each match. */
        size_t walker = fork_world(model, i);
        bool spent = false;
        do {
            if (!kind->matches(&model->worlds[walker], contents))
                continue;
            size_t match = walker;
            spent = model->worlds[match].mark_count == 0;
            if (!spent)
                walker = fork_world(model, match);
            world_commit(&model->worlds[match]);
            if (kind->narrow)
                kind->narrow(&model->worlds[match], contents);
        } while (!spent && world_step_back(&model->worlds[walker]));
        if (!spent)
            model->world_count--;
    }
    if (model->world_count == count)
        return false;
    keep_distinct(model, count);
    return true;
}

/* With the power still on, a match says nothing of what a boot will show, so every world stays. */
static bool match_present(struct model *model, const struct contents *contents)
{
    const struct model_kind *kind = kind_of(model);
    size_t match = 0;

    while (match < model->world_count && !kind->matches(&model->worlds[match], contents))
        match++;
    if (match == model->world_count)
        return false;
    if (match > 0)
        swap_worlds(model, 0, match);
    if (!model_in_doubt(model) && kind->narrow)
        kind->narrow(model->worlds, contents);
    return true;
}

static bool is_wrong_data(enum mismatch_kind kind)
{
    return kind == MISMATCH_FOREIGN || kind == MISMATCH_DUPLICATE || kind == MISMATCH_ORDER;
}

static bool judge_rotten(struct model *model, const struct contents *contents,
                         struct mismatch *mismatch)
{
    *mismatch = (struct mismatch){0};
    if (model->rules->kind != BO_MODEL_STEPS)
        kind_of(model)->diagnose(model, contents, mismatch);
    return !is_wrong_data(mismatch->kind);
}

void model_resolve(struct model *model, const struct contents *contents)
{
    size_t kept = 0;

    for (size_t i = 0; i < model->world_count; i++)
        if (i == 0 || kind_of(model)->matches(&model->worlds[i], contents))
            swap_worlds(model, kept++, i);
    model->world_count = kept;
}

bool model_judge(struct model *model, const struct contents *contents, struct mismatch *mismatch)
{
    if (model->rotten)
        return judge_rotten(model, contents, mismatch);

    bool may_fall_back = model->rebooted && (model_in_doubt(model) || model->worlds->mark_count > 0);
    if (contents->status != BO_OK ||
        !(may_fall_back ? settle(model, contents) : match_present(model, contents))) {
        *mismatch = (struct mismatch){0};
        kind_of(model)->diagnose(model, contents, mismatch);
        return false;
    }

    /* Steps must go on from one number. Where several hold, the store is as each of them leaves it. */
    if (model->rules->kind == BO_MODEL_STEPS)
        model->world_count = 1;
    model->landed = model->worlds->at.landed;
    if (model->rebooted)
        for (size_t i = 0; i < model->world_count; i++)
            model->worlds[i].at.landed = 0;
    model->rebooted = false;
    return true;
}

static bool world_lacks(const struct world *world, uint32_t slot)
{
    return !world->cells[slot].value.present || world->cells[slot].optional;
}

static bool world_may_lack(const struct world *world, const struct model_rules *rules,
                           const struct deed *deed)
{
    switch (deed->verb) {
    case VERB_REMOVE:
        return world_lacks(world, deed->slot);
    case VERB_SET:
        return deed->parent != NO_SLOT && world_lacks(world, deed->slot) &&
               world_lacks(world, deed->parent);
    case VERB_CLEAR:
    case VERB_POP:
    case VERB_ROTATE:
    case VERB_DRAIN:
        return world->at.oldest_at_most == world->at.end || (rules->overwrites && rules->keeps == 0);
    default:
        return false;
    }
}

bool model_may_lack(const struct model *model, const struct deed *deed)
{
    for (size_t i = 0; i < model->world_count; i++)
        if (world_may_lack(&model->worlds[i], model->rules, deed))
            return true;
    return false;
}

struct load model_load(const struct model *model)
{
    struct load load = {0};

    for (size_t i = 0; i < model->world_count; i++) {
        const struct extent *at = &model->worlds[i].at;
        if (at->end - at->oldest > load.count)
            load.count = at->end - at->oldest;
        if (at->bytes > load.bytes)
            load.bytes = at->bytes;
    }
    return load;
}

struct load model_load_after(const struct model *model, const struct deed *deed)
{
    struct model trial = {0};

    model_copy(&trial, model);
    for (size_t i = 0; i < trial.world_count; i++)
        kind_of(model)->apply(&trial.worlds[i], model->rules, deed);

    struct load load = model_load(&trial);
    model_free(&trial);
    return load;
}

uint64_t model_steps(const struct model *model)
{
    return model->worlds->at.end;
}

const struct sample *model_value(const struct model *model, uint32_t slot)
{
    return &model->worlds->cells[slot].value;
}
