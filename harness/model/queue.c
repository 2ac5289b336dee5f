/* The reference queue. Where the store chooses how much to drop, its oldest entry is known as a range.
 *
 * Contents that are wrong are `lost` if every entry was pushed, in that order, and else `corrupt`.
 */
#include "harness/model/world.h"

#include "harness/base/alloc.h"

#include <string.h>

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static const struct sample *entry(const struct world *world, uint64_t number)
{
    return &world->cells[number - world->base].value;
}

static void may_drop_to(struct extent *at, uint64_t oldest)
{
    if (oldest > at->oldest_at_most)
        at->oldest_at_most = least(oldest, at->end);
}

static void drop_to(struct world *world, uint64_t oldest)
{
    for (; world->at.oldest < oldest; world->at.oldest++)
        world->at.bytes -= entry(world, world->at.oldest)->length;
    may_drop_to(&world->at, oldest);
}

static uint64_t oldest_kept(const struct world *world, const struct model_rules *rules)
{
    return rules->overwrites && world->at.end > rules->keeps ? world->at.end - rules->keeps : 0;
}

void queue_loosen(struct world *world, const struct model_rules *rules)
{
    uint64_t oldest = oldest_kept(world, rules);

    may_drop_to(&world->at, oldest);
    for (size_t i = 0; i < world->mark_count; i++)
        may_drop_to(&world->marks[i].at, oldest);
}

void queue_empty(struct world *world)
{
    drop_to(world, world->at.end);
    world_commit(world);
    world->at.landed = 0;
}

static void make_space(struct world *world)
{
    uint64_t oldest = world->mark_count > 0 ? world->marks[0].at.oldest : world->at.oldest;
    size_t gone = (size_t)(oldest - world->base);

    if (gone > world->cell_count / 2) {
        world->cell_count -= gone;
        world->base = oldest;
        memmove(world->cells, world->cells + gone, world->cell_count * sizeof *world->cells);
    } else {
        world->cells =
            xgrow(world->cells, &world->cell_capacity, world->cell_count + 1, sizeof *world->cells);
    }
}

static void push(struct world *world, const struct sample *value)
{
    world->cell_count = (size_t)(world->at.end - world->base);
    if (world->cell_count == world->cell_capacity)
        make_space(world);
    world->cells[world->cell_count++] = (struct cell){.value = *value};
    world->at.end++;
    world->at.bytes += value->length;
}

static void pop(struct world *world, uint32_t most)
{
    for (uint32_t i = 0; i < most && world->at.oldest < world->at.end; i++) {
        world_mark(world);
        may_drop_to(&world->at, world->at.oldest_at_most + 1);
        drop_to(world, world->at.oldest + 1);
    }
}

static void rotate(struct world *world, const struct model_rules *rules, uint32_t most)
{
    uint64_t oldest = world->at.oldest_at_most;

    if (most != ROTATE_DEFAULT)
        oldest += most;
    else
        for (uint64_t bytes = 0; oldest < world->at.end; oldest++)
            if ((bytes += entry(world, oldest)->length) > rules->rotate_bytes)
                break;
    may_drop_to(&world->at, oldest);
}

static void queue_apply(struct world *world, const struct model_rules *rules, const struct deed *deed)
{
    may_drop_to(&world->at, oldest_kept(world, rules));
    switch (deed->verb) {
    case VERB_PUSH:
        world_mark(world);
        push(world, &deed->value);
        may_drop_to(&world->at, oldest_kept(world, rules));
        break;
    case VERB_POP:
    case VERB_DRAIN:
    case VERB_RELAY:
        pop(world, deed->count);
        break;
    case VERB_ROTATE:
        world_mark(world);
        rotate(world, rules, deed->count);
        break;
    case VERB_CLEAR:
        world_mark(world);
        drop_to(world, world->at.end);
        break;
    default:
        break;
    }
}

static bool run_matches(const struct world *world, uint64_t first, const struct sample *items,
                        size_t count)
{
    /* Newest first: that is where the states of one world differ. */
    while (count > 0 && sample_equals(entry(world, first + count - 1), &items[count - 1]))
        count--;
    return count == 0;
}

static bool queue_matches(const struct world *world, const struct contents *contents)
{
    const struct extent *at = &world->at;

    return contents->count <= at->end - at->oldest && contents->count >= at->end - at->oldest_at_most &&
           run_matches(world, at->end - contents->count, contents->items, contents->count);
}

static void queue_narrow(struct world *world, const struct contents *contents)
{
    drop_to(world, world->at.end - contents->count);
    world->at.oldest_at_most = world->at.oldest;
}

static bool blame(struct mismatch *mismatch, enum mismatch_kind kind, const struct contents *contents,
                  size_t place, const struct sample *expected)
{
    mismatch->kind = kind;
    mismatch->where = (uint32_t)place;
    if (place < contents->count)
        mismatch->found = contents->items[place];
    if (expected)
        mismatch->expected = *expected;
    return true;
}

static bool occurs_twice(const struct contents *contents, size_t place)
{
    for (size_t i = 0; i < contents->count; i++)
        if (i != place && sample_equals(&contents->items[i], &contents->items[place]))
            return true;
    return false;
}

/* True if the entries are not a subsequence of all that was ever pushed. */
static bool find_corruption(const struct model *model, const struct contents *contents,
                            struct mismatch *mismatch)
{
    size_t before = model->remembered;

    for (size_t i = contents->count; i-- > 0; before--) {
        before = ledger_find(model, before, 0, &contents->items[i]);
        if (before > 0)
            continue;
        if (ledger_find(model, model->remembered, 0, &contents->items[i]) == 0)
            return blame(mismatch, MISMATCH_FOREIGN, contents, i, NULL);
        return blame(mismatch, occurs_twice(contents, i) ? MISMATCH_DUPLICATE : MISMATCH_ORDER,
                     contents, i, NULL);
    }
    return false;
}

static bool holds_before(const struct world *world, uint64_t oldest, uint64_t end,
                         const struct sample *value)
{
    while (end > oldest && !sample_equals(entry(world, end - 1), value))
        end--;
    return end > oldest;
}

/* Lines the entries up with the world's from the newest back, and blames the first that differs. */
static void find_loss(const struct world *world, bool may_fall_back, const struct contents *contents,
                      struct mismatch *mismatch)
{
    const struct extent *durable =
        may_fall_back && world->mark_count > 0 ? &world->marks[0].at : &world->at;
    uint64_t end = world->at.end;
    size_t left = contents->count;

    while (end > durable->end &&
           (left == 0 || !sample_equals(entry(world, end - 1), &contents->items[left - 1])))
        end--;
    while (left > 0 && end > durable->oldest &&
           sample_equals(entry(world, end - 1), &contents->items[left - 1])) {
        left--;
        end--;
    }

    if (left > 0 && !holds_before(world, durable->oldest, end, &contents->items[left - 1]))
        blame(mismatch, MISMATCH_RESURRECTED, contents, left - 1, NULL);
    else if (end > durable->oldest)
        blame(mismatch, left > 0 && left < contents->count ? MISMATCH_GAP : MISMATCH_MISSING, contents,
              left, entry(world, end - 1));
    else
        blame(mismatch, MISMATCH_PARTIAL, contents, 0, NULL);
}

static void queue_diagnose(const struct model *model, const struct contents *contents,
                           struct mismatch *mismatch)
{
    const struct world *world = model->worlds;
    bool fell_back = model->rebooted && world->mark_count > 0;
    const struct extent *durable = fell_back ? &world->marks[0].at : &world->at;

    mismatch->expected_count = durable->end - durable->oldest_at_most;
    mismatch->found_count = contents->count;
    if (find_corruption(model, contents, mismatch))
        return;
    if (contents->status == BO_OK) {
        find_loss(world, model->rebooted, contents, mismatch);
        return;
    }
    blame(mismatch, MISMATCH_UNREADABLE, contents, contents->count, NULL);
    mismatch->status = contents->status;
}

static bool queue_adopt(struct model *model, const struct contents *contents)
{
    for (size_t i = 0; i < contents->count; i++) {
        push(model->worlds, &contents->items[i]);
        ledger_add(model, 0, &contents->items[i]);
    }
    return true;
}

static bool could_hand(const struct world *world, const struct model_rules *rules, uint32_t most,
                       const struct contents *handed)
{
    struct extent at = world->at;

    may_drop_to(&at, oldest_kept(world, rules));
    for (uint64_t first = at.oldest; first <= at.oldest_at_most; first++)
        if (handed->count == least(most, at.end - first) &&
            run_matches(world, first, handed->items, handed->count))
            return true;
    return false;
}

static void diagnose_handed(const struct model *model, uint32_t most, const struct contents *handed,
                            struct mismatch *mismatch)
{
    const struct world *world = model->worlds;
    uint64_t oldest = world->at.oldest, due = least(most, world->at.end - oldest);
    size_t place = 0;

    *mismatch = (struct mismatch){.expected_count = due, .found_count = handed->count};
    if (find_corruption(model, handed, mismatch))
        return;
    while (place < least(due, handed->count) &&
           sample_equals(entry(world, oldest + place), &handed->items[place]))
        place++;
    if (place < handed->count && !holds_before(world, oldest, world->at.end, &handed->items[place]))
        blame(mismatch, MISMATCH_RESURRECTED, handed, place, NULL);
    else
        blame(mismatch, place > 0 && place < handed->count ? MISMATCH_GAP : MISMATCH_MISSING, handed,
              place, place < due ? entry(world, oldest + place) : NULL);
}

bool model_judge_handed(const struct model *model, const struct deed *deed,
                        const struct contents *handed, struct mismatch *mismatch)
{
    struct contents stored = *handed;
    bool relayed = deed->verb == VERB_RELAY && stored.count > 0 &&
                   sample_equals(&stored.items[stored.count - 1], &deed->value);

    stored.count -= relayed;
    for (size_t i = 0; i < model->world_count; i++) {
        if (!could_hand(&model->worlds[i], model->rules, deed->count, &stored))
            continue;
        if (relayed || deed->verb != VERB_RELAY)
            return true;
        *mismatch = (struct mismatch){.expected_count = stored.count + 1, .found_count = stored.count};
        blame(mismatch, MISMATCH_MISSING, &stored, stored.count, &deed->value);
        return false;
    }
    diagnose_handed(model, deed->count, &stored, mismatch);
    return false;
}

const struct model_kind queue_kind = {queue_apply, queue_matches, queue_narrow, queue_diagnose,
                                      queue_adopt};
