/* Turns a workload's change into a request. Its storage holds both forms of its edits, then bytes. */
#include "harness/engine/request.h"

#include <stdlib.h>

enum { ALIGNMENT = 16 };

static size_t padded(size_t size)
{
    return (size + ALIGNMENT) & ~(size_t)(ALIGNMENT - 1);
}

static struct sample write_value(struct value value, uint64_t salt, uint64_t serial, uint8_t *bytes)
{
    struct sample sample;

    if (salt != 0)
        value = (struct value){.seed = salt, .serial = serial, .size = value.size};
    value_write(&value, bytes);
    sample_take(&sample, bytes, value.size);
    return sample;
}

static void reserve(struct request *request, size_t size)
{
    if (size > request->capacity)
        request->storage = xgrow(request->storage, &request->capacity, size, 1);
}

static void fill_edits(struct request *request, const struct subject *subject,
                       const struct change *change, uint64_t salt)
{
    size_t for_model = padded(change->count * sizeof(struct edit));
    size_t for_store = padded(change->count * sizeof(struct bo_edit));

    reserve(request, for_model + for_store + change->count * (size_t)ALIGNMENT + request->user_bytes);

    struct edit *edits = (struct edit *)(void *)request->storage;
    struct bo_edit *calls = (struct bo_edit *)(void *)(request->storage + for_model);
    uint8_t *bytes = request->storage + for_model + for_store;
    for (uint32_t i = 0; i < change->count; i++) {
        struct change edit = change_edit(change, i);
        edits[i] = (struct edit){.slot = subject_slot(subject, edit.key)};
        calls[i] = (struct bo_edit){.key = edit.key};
        if (edit.verb != VERB_SET)
            continue;
        edits[i].value = write_value(edit.value, salt, change->index * change->count + i, bytes);
        calls[i].value = bytes;
        calls[i].len = edit.value.size;
        bytes += padded(edit.value.size);
        request->adds = true;
    }
    request->deed.edits = edits;
    request->edits = calls;
}

void request_fill(struct request *request, const struct subject *subject, const struct change *change,
                  uint64_t salt)
{
    enum verb verb = change->verb;
    struct deed *deed = &request->deed;

    *deed = (struct deed){
        .verb = verb, .parent = NO_SLOT, .count = change->count, .immortal = change->immortal};
    request->key = change->key;
    request->parent = change->parent;
    request->user_bytes = change_user_bytes(change);
    request->position = salt == 0 ? change->position : (struct position){0};
    request->reserve = change->reserve;
    request->literal = change->value.literal;
    request->adds = verb == VERB_STEP;

    if (verb == VERB_SET || verb == VERB_GET || verb == VERB_REMOVE)
        deed->slot = subject_slot(subject, change->key);
    if (change->has_parent)
        deed->parent = subject_slot(subject, change->parent);
    if (verb == VERB_POP || verb == VERB_RELAY)
        deed->count = verb == VERB_POP ? 1 : UINT32_MAX;
    if (verb == VERB_BATCH || verb == VERB_QUEUED)
        fill_edits(request, subject, change, salt);
    if (verb == VERB_SET || verb == VERB_PUSH || verb == VERB_ABANDON || verb == VERB_RELAY) {
        reserve(request, padded(change->value.size));
        deed->value = write_value(change->value, salt, change->index, request->storage);
        request->bytes = request->storage;
        request->adds = true;
    }
}

void request_invert(struct request *request)
{
    for (uint32_t i = 0; i < request->deed.value.length; i++)
        request->storage[i] ^= UINT8_MAX;
    sample_take(&request->deed.value, request->storage, request->deed.value.length);
}

void request_free(struct request *request)
{
    free(request->storage);
    *request = (struct request){0};
}

bool request_removal(struct request *request, const struct subject *subject, uint32_t slot)
{
    const struct plugin *plugin = subject->plugin;
    const bool queue = subject->rules.kind == BO_MODEL_QUEUE;
    struct change change = {.count = 1};

    if (subject->rules.kind == BO_MODEL_MAP && plugin->adapter.remove && slot != NO_SLOT)
        change = (struct change){.verb = VERB_REMOVE, .key = subject->keys[slot]};
    else if (queue && plugin->adapter.pop)
        change.verb = VERB_POP;
    else if (queue && plugin->extras.drain)
        change.verb = VERB_DRAIN;
    else if (queue && plugin->extras.rotate)
        change = (struct change){.verb = VERB_ROTATE, .count = ROTATE_DEFAULT - 1};
    else
        return false;
    request_fill(request, subject, &change, 0);
    return true;
}
