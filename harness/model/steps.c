/* The reference for a steps store: a count of changes, which the adapter's `holds` can confirm. */
#include "harness/model/world.h"

enum {
    LOOK_BACK = 256,     /* older counts tried, to tell `lost` from `corrupt` */
    MOST_ADOPTED = 65536 /* counts tried on an image */
};

static void steps_apply(struct world *world, const struct model_rules *rules, const struct deed *deed)
{
    (void)rules;
    if (deed->verb != VERB_STEP)
        return;
    world_mark(world);
    world->at.end++;
}

static bool holds(const struct contents *contents, uint64_t steps)
{
    return contents->holds(contents->context, (uint32_t)steps);
}

static bool steps_matches(const struct world *world, const struct contents *contents)
{
    return holds(contents, world->at.end);
}

static void steps_diagnose(const struct model *model, const struct contents *contents,
                           struct mismatch *mismatch)
{
    const struct world *world = &model->worlds[model->world_count - 1];
    uint64_t durable =
        model->rebooted && world->mark_count > 0 ? world->marks[0].at.end : world->at.end;
    uint64_t steps = durable;

    mismatch->expected_count = durable;
    mismatch->has_alternative = model->worlds->at.end != durable;
    while (steps > 0) {
        /* A store that has formatted itself holds none, however many it had. */
        steps = durable - steps < LOOK_BACK ? steps - 1 : 0;
        if (holds(contents, steps)) {
            mismatch->kind = MISMATCH_STALE;
            mismatch->found_count = steps;
            return;
        }
    }
    mismatch->kind = MISMATCH_FOREIGN;
    mismatch->found_count = UINT64_MAX;
}

static bool steps_adopt(struct model *model, const struct contents *contents)
{
    for (uint64_t steps = 0; steps < MOST_ADOPTED; steps++) {
        if (holds(contents, steps)) {
            model->worlds->at.end = steps;
            return true;
        }
    }
    return false;
}

const struct model_kind steps_kind = {steps_apply, steps_matches, NULL, steps_diagnose, steps_adopt};
