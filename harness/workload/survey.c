/* What one pass of a workload holds. Memory follows the number of distinct keys, not of changes. */
#include "harness/base/alloc.h"
#include "harness/workload/step.h"

#include <stdlib.h>

enum { RECENT_KEYS = 4096 };

/* Keys pile up unsorted, and are sorted and thinned each time that the pile has doubled. */
struct key_set {
    uint32_t *keys;
    size_t count;
    size_t capacity;
    uint64_t recent[RECENT_KEYS]; /* key + 1, to keep most repeats off the pile */
};

static void thin(struct key_set *set)
{
    qsort(set->keys, set->count, sizeof *set->keys, compare_keys);
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        if (!kept || set->keys[kept - 1] != set->keys[i]) {
            set->keys[kept++] = set->keys[i];
        }
    }
    set->count = kept;
}

static void add_key(struct key_set *set, uint32_t key)
{
    uint64_t *recent = &set->recent[key % RECENT_KEYS];
    if (*recent == (uint64_t)key + 1) {
        return;
    }
    *recent = (uint64_t)key + 1;
    if (set->count == set->capacity) {
        thin(set);
        set->keys = xgrow(set->keys, &set->capacity, 2 * set->count, sizeof *set->keys);
    }
    set->keys[set->count++] = key;
}

static void note_arguments(struct workload_facts *facts, struct key_set *set, const struct change *call)
{
    if (verb_has_key(call->verb)) {
        add_key(set, call->key);
    }
    if (call->has_parent) {
        add_key(set, call->parent);
    }
    facts->user_bytes += call->value.size;
    if (call->value.size > facts->longest_value) {
        facts->longest_value = call->value.size;
    }
}

static void note_use(struct workload_facts *facts, bool used, size_t feature, struct position at)
{
    if (used && !facts->first_use[feature].file) {
        facts->first_use[feature] = at;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than WORKLOAD_MAX_NESTING */
static void note_uses(struct workload_facts *facts, const struct step *step)
{
    if (step->kind == STEP_LIST || step->kind == STEP_MIX) {
        for (uint32_t i = 0; i < step->length; i++) {
            note_uses(facts, &step->children[i]);
        }
    } else if (step->kind == STEP_RECORDING) {
        for (uint32_t i = 0; i < step->length; i++) {
            const struct recorded_call *row = &step->rows[i];
            note_use(facts, true, row->verb, (struct position){step->rows_file, row->line, 1});
        }
    } else {
        note_use(facts, true, step->verb, step->position);
        note_use(facts, step->immortal, FEATURE_IMMORTAL, step->position);
        note_use(facts, step->has_parent, FEATURE_PARENT, step->position);
        note_use(facts, step->reserve, FEATURE_RESERVE, step->position);
    }
}

void workload_survey(const struct workload *workload, struct workload_facts *facts)
{
    *facts = (struct workload_facts){0};
    note_uses(facts, workload->root);

    struct key_set set = {0};
    set.keys = xgrow(NULL, &set.capacity, 1, sizeof *set.keys);
    struct workload_cursor cursor;
    struct change change;
    workload_start(&cursor, workload);
    while (workload_next(&cursor, &change)) {
        facts->calls++;
        facts->changes += verb_is_change(change.verb);
        facts->verb_calls[change.verb]++;
        note_arguments(facts, &set, &change);
        for (uint32_t i = 0; change.edits && i < change.count; i++) {
            struct change edit = change_edit(&change, i);
            note_arguments(facts, &set, &edit);
        }
    }
    thin(&set);
    facts->keys = set.keys;
    facts->key_count = (uint32_t)set.count;
}

void workload_facts_free(struct workload_facts *facts)
{
    free(facts->keys);
    *facts = (struct workload_facts){0};
}
