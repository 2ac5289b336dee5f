/* Checks that the store has what the scenario asks of it, and works out the model's rules. */
#include "harness/engine/subject.h"

#include "harness/dump/dump.h"

#include <stdlib.h>

/* Unnamed keys lie between named ones only: a store may keep its keys in a table of just that range. */
enum { UNNAMED_KEYS = 4 };

static const char *model_name(uint32_t model)
{
    return model == BO_MODEL_MAP ? "map" : model == BO_MODEL_QUEUE ? "queue" : "steps";
}

static bool check_verbs(const struct subject *subject, const struct workload_facts *facts,
                        struct error *error)
{
    const struct plugin *plugin = subject->plugin;
    const struct bo_adapter *adapter = &plugin->adapter;
    const struct bo_extras *extras = &plugin->extras;
    const struct {
        int feature;
        uint32_t model;
        bool present;
        const char *name;
    } needs[] = {
        {VERB_SET, BO_MODEL_MAP, true, "set"},
        {VERB_GET, BO_MODEL_MAP, true, "get"},
        {VERB_REMOVE, BO_MODEL_MAP, adapter->remove, "remove"},
        {VERB_BATCH, BO_MODEL_MAP, extras->batch, "batch"},
        {VERB_QUEUED, BO_MODEL_MAP, extras->queued, "queued"},
        {VERB_CLEAR, adapter->model == BO_MODEL_QUEUE ? BO_MODEL_QUEUE : BO_MODEL_MAP, extras->clear,
         "clear"},
        {FEATURE_IMMORTAL, BO_MODEL_MAP, extras->set_immortal, "immortal"},
        {FEATURE_PARENT, BO_MODEL_MAP, extras->set_child, "parent"},
        {VERB_PUSH, BO_MODEL_QUEUE, true, "push"},
        {VERB_POP, BO_MODEL_QUEUE, adapter->pop, "pop"},
        {VERB_WALK, BO_MODEL_QUEUE, true, "walk"},
        {VERB_ROTATE, BO_MODEL_QUEUE, extras->rotate, "rotate"},
        {VERB_ABANDON, BO_MODEL_QUEUE, extras->abandon, "abandon"},
        {VERB_DRAIN, BO_MODEL_QUEUE, extras->drain, "drain"},
        {VERB_RELAY, BO_MODEL_QUEUE, extras->relay, "relay"},
        {FEATURE_RESERVE, BO_MODEL_QUEUE, extras->push_reserve, "reserve"},
        {VERB_STEP, BO_MODEL_STEPS, true, "step"},
    };

    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        struct position at = facts->first_use[needs[i].feature];
        if (at.file && needs[i].model != adapter->model)
            return error_at(error, at, "'%s' is for a %s store, and '%s' is a %s store", needs[i].name,
                            model_name(needs[i].model), plugin->name, model_name(adapter->model));
        if (at.file && !needs[i].present)
            return error_at(error, at, "the store '%s' has no '%s'", plugin->name, needs[i].name);
    }
    return true;
}

static void choose_keys(struct subject *subject, const struct workload_facts *facts)
{
    uint32_t count = 0, spare = UNNAMED_KEYS;

    subject->keys = xcalloc(facts->key_count + (size_t)UNNAMED_KEYS, sizeof *subject->keys);
    subject->unnamed = xcalloc(facts->key_count + (size_t)UNNAMED_KEYS, sizeof *subject->unnamed);
    for (uint32_t i = 0; i < facts->key_count; i++) {
        if (i > 0 && facts->keys[i] - facts->keys[i - 1] > 1 && spare > 0) {
            spare--;
            subject->unnamed[count] = true;
            subject->keys[count++] = facts->keys[i] - 1;
        }
        subject->keys[count++] = facts->keys[i];
    }
    subject->rules.slots = subject->rules.kind == BO_MODEL_MAP ? count : 0;
}

static bool load_image(struct subject *subject, struct error *error)
{
    const struct scenario_flash *flash = &subject->scenario->flash;
    struct error cause;

    if (!flash->image)
        return true;
    if (flash->bit_rot > 0)
        return error_at(error, flash->image_position,
                        "bit rot cannot be judged on an image: its older values are unknown");
    if (!dump_load_region(flash, &subject->image, &cause))
        return error_at(error, flash->image_position, "%s", cause.text);
    if (flash->largest_page > subject->longest_value)
        subject->longest_value = flash->largest_page;
    return true;
}

bool subject_open(struct subject *subject, const struct scenario *scenario, struct plugin *plugin,
                  struct error *error)
{
    const struct scenario_flash *flash = &scenario->flash;
    struct workload_facts facts;

    *subject = (struct subject){.scenario = scenario, .plugin = plugin};
    subject->rules = (struct model_rules){
        .kind = (enum bo_model)plugin->adapter.model,
        .keeps = scenario->store.keeps,
        .rotate_bytes = flash->largest_page > flash->size / 4 ? flash->largest_page : flash->size / 4,
        .syncs = plugin->adapter.sync,
        .overwrites = scenario->store.overwrites,
        .ties = plugin->extras.set_child,
        .immortals = plugin->extras.set_immortal,
        .short_memory = !subject_has_faults(subject)};
    if (scenario->store.overwrites && subject->rules.kind != BO_MODEL_QUEUE)
        return error_at(error, scenario->store.keeps_position,
                        "'keeps' is for a queue, and '%s' is a %s store", plugin->name,
                        model_name(subject->rules.kind));

    workload_survey(&scenario->workload, &facts);
    subject->calls = facts.calls;
    subject->changes = facts.changes;
    subject->longest_value = facts.longest_value;
    subject->removes = facts.verb_calls[VERB_REMOVE] + facts.verb_calls[VERB_POP] > 0;
    choose_keys(subject, &facts);

    bool good = check_verbs(subject, &facts, error) && load_image(subject, error);
    workload_facts_free(&facts);
    return good;
}

void subject_close(struct subject *subject)
{
    free(subject->keys);
    free(subject->unnamed);
    text_free(&subject->image);
}

uint32_t subject_slot(const struct subject *subject, uint32_t key)
{
    uint32_t guess = key - subject->keys[0];

    if (guess < subject->rules.slots && subject->keys[guess] == key)
        return guess;

    const uint32_t *found =
        bsearch(&key, subject->keys, subject->rules.slots, sizeof key, compare_keys);
    return (uint32_t)(found - subject->keys);
}

bool subject_has_faults(const struct subject *subject)
{
    const struct scenario *scenario = subject->scenario;

    return scenario->cuts.depth > 0 || scenario->cuts.soak > 0 || scenario->cuts.errors ||
           scenario->flash.bit_rot > 0;
}
