#include "harness/engine/followups.h"

#include "harness/base/hash.h"

#include <stdlib.h>

static struct change plain_change(const struct subject *subject, uint32_t key, uint32_t size)
{
    return (struct change){.verb = subject->rules.kind == BO_MODEL_MAP ? VERB_SET : VERB_PUSH,
                           .key = key,
                           .value = {.size = size}};
}

/* The plain set or push that is most like `change`. False if it carries no bytes. */
static bool like_change(const struct subject *subject, const struct change *change, struct change *like)
{
    struct change part = *change;
    bool edits = change->verb == VERB_BATCH || change->verb == VERB_QUEUED;

    for (uint32_t i = 0; edits && i < change->count && part.value.size == 0; i++)
        part = change_edit(change, i);
    if (part.verb == VERB_SET || part.verb == VERB_PUSH || part.value.size > 0)
        *like = plain_change(subject, part.key, part.value.size);
    return part.value.size > 0;
}

static bool like_flight(struct followups *followups, const struct model *model,
                        const struct request *flight)
{
    const struct deed *deed = &flight->deed;
    uint32_t key = flight->key, size = deed->value.length;

    followups->torn = deed->value;
    if (deed->verb == VERB_REMOVE)
        size = model_value(model, deed->slot)->length;
    if (deed->verb == VERB_BATCH || deed->verb == VERB_QUEUED)
        for (uint32_t i = 0; i < deed->count && size == 0; i++) {
            followups->torn = deed->edits[i].value;
            key = flight->edits[i].key;
            size = flight->edits[i].len;
        }
    if (size == 0)
        return false;
    followups->rewrite = plain_change(followups->subject, key, size);

    /* Inverted bytes show any torn bit that is programmed over. */
    followups->inverts = deed->value.length > 0 && !flight->literal;
    if (followups->inverts) {
        struct change copy = followups->rewrite;
        copy.value.literal = flight->bytes;
        request_fill(&followups->torn_copy, followups->subject, &copy, 0);
    }
    return true;
}

static bool choose_rewrite(struct followups *followups, const struct model *model,
                           const struct request *flight)
{
    const struct subject *subject = followups->subject;
    struct workload_cursor cursor = followups->cursor;
    struct change change;

    followups->inverts = false;
    followups->torn = (struct sample){0};
    followups->rewrite = (struct change){.verb = VERB_STEP};
    if (subject->rules.kind == BO_MODEL_STEPS || (flight && like_flight(followups, model, flight)))
        return true;
    for (uint64_t i = 0; i < 2 * subject->calls && workload_next_endless(&cursor, &change); i++)
        if (like_change(subject, &change, &followups->rewrite))
            break;
    return followups->rewrite.verb != VERB_STEP;
}

static bool choose_stand_in(struct followups *followups, const struct model *model, uint32_t spared)
{
    const struct subject *subject = followups->subject;

    for (uint32_t i = 1; i < subject->rules.slots; i++) {
        uint32_t slot = (spared + i) % subject->rules.slots;
        uint32_t size = model_value(model, slot)->length;
        if (size > 0) {
            followups->stand_in = plain_change(subject, subject->keys[slot], size);
            return true;
        }
    }
    return false;
}

void followups_aim(struct followups *followups, const struct subject *subject,
                   const struct workload_cursor *cursor, const struct model *model,
                   const struct request *flight, bool spare_its_key)
{
    followups->subject = subject;
    followups->cursor = *cursor;
    followups->salt =
        hash_number(hash_number(HASH_START, subject->scenario->workload.seed), cursor->index);
    followups->has_rewrite = choose_rewrite(followups, model, flight);
    followups->has_stand_in = false;
    followups->held = (struct sample){0};
    if (followups->has_rewrite && subject->rules.kind == BO_MODEL_MAP) {
        uint32_t slot = subject_slot(subject, followups->rewrite.key);
        followups->held = *model_value(model, slot);
        followups->has_stand_in = spare_its_key && flight && choose_stand_in(followups, model, slot);
    }
    for (size_t level = 0; level < CUT_MAX_DEPTH; level++)
        followups->lists[level].ready = false;
}

static bool is_fresh(const struct followups *followups, uint32_t level)
{
    const struct sample *value = &followups->lists[level].rewrite.deed.value;

    for (uint32_t above = 0; above < level; above++)
        if (sample_equals(value, &followups->lists[above].rewrite.deed.value))
            return false;
    return !sample_equals(value, &followups->torn) && !sample_equals(value, &followups->held);
}

static void fill_rewrite(struct followups *followups, uint32_t level)
{
    struct followup_list *list = &followups->lists[level];
    struct change change = followups->rewrite;

    if (level == 0 && followups->inverts) {
        change.value.literal = followups->torn_copy.bytes;
        request_fill(&list->rewrite, followups->subject, &change, 0);
        request_invert(&list->rewrite);
        if (is_fresh(followups, level))
            return;
    }
    do {
        change.index++;
        request_fill(&list->rewrite, followups->subject, &change, list->salt + 1);
    } while (change.value.size > 0 && !is_fresh(followups, level));
}

static void make_ready(struct followups *followups, uint32_t level)
{
    const struct subject *subject = followups->subject;
    struct followup_list *list = &followups->lists[level];

    list->ready = true;
    list->salt = hash_number(followups->salt, level) >> 2 | 1;
    list->cursor = followups->cursor;
    list->count = 0;
    list->has_removal = false;
    if (!followups->has_rewrite)
        return;
    fill_rewrite(followups, level);
    list->has_removal =
        subject->removes && request_removal(&list->removal, subject, list->rewrite.deed.slot);
    if (followups->has_stand_in)
        request_fill(&list->stand_in, subject, &followups->stand_in, list->salt + 2);
}

static struct followup_list *list_at(struct followups *followups, uint32_t level)
{
    if (!followups->lists[level].ready)
        for (uint32_t above = 0; above <= level; above++)
            if (!followups->lists[above].ready)
                make_ready(followups, above);
    return &followups->lists[level];
}

const struct request *followup_rewrite(struct followups *followups, uint32_t level)
{
    return followups->has_rewrite ? &list_at(followups, level)->rewrite : NULL;
}

const struct request *followup_stand_in(struct followups *followups, uint32_t level)
{
    return followups->has_stand_in ? &list_at(followups, level)->stand_in : NULL;
}

const struct request *followup_removal(struct followups *followups, uint32_t level)
{
    struct followup_list *list = list_at(followups, level);

    return list->has_removal ? &list->removal : NULL;
}

static bool next_change(const struct followups *followups, struct workload_cursor *cursor,
                        struct change *change)
{
    for (uint64_t i = 0; i < 2 * followups->subject->calls; i++) {
        if (!workload_next_endless(cursor, change))
            return false;
        if (change->verb == VERB_GET || change->verb == VERB_WALK || change->verb == VERB_REBOOT)
            continue;
        if (followups->has_stand_in && (change->verb == VERB_SET || change->verb == VERB_REMOVE) &&
            change->key == followups->rewrite.key) {
            uint64_t index = change->index;
            *change = followups->stand_in;
            change->index = index;
        }
        return true;
    }
    return false;
}

const struct request *followup_at(struct followups *followups, uint32_t level, size_t index)
{
    struct followup_list *list = &followups->lists[level];
    struct change change;

    if (list->ready && index < list->count)
        return list->items[index];
    list = list_at(followups, level);
    if (!next_change(followups, &list->cursor, &change))
        return NULL;
    if (list->count == list->made) {
        list->items = xgrow(list->items, &list->capacity, list->made + 1, sizeof(struct request *));
        list->items[list->made++] = xcalloc(1, sizeof(struct request));
    }
    request_fill(list->items[list->count], followups->subject, &change, list->salt);
    return list->items[list->count++];
}

void followups_free(struct followups *followups)
{
    request_free(&followups->torn_copy);
    for (size_t level = 0; level < CUT_MAX_DEPTH; level++) {
        struct followup_list *list = &followups->lists[level];
        request_free(&list->rewrite);
        request_free(&list->stand_in);
        request_free(&list->removal);
        for (size_t i = 0; i < list->made; i++) {
            request_free(list->items[i]);
            free(list->items[i]);
        }
        free(list->items);
    }
}
