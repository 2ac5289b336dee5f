/* `workload.steps`: from YAML to the tree that the generator walks.
 *
 * Each reader returns the most calls that its step can make, and at least 1, so that the limit bounds
 * the generator's work even where a loop is empty.
 */
#include "harness/base/hash.h"
#include "harness/base/names.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/recording.h"
#include "harness/scenario/sections.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VALUE_KEYS "size", "text", "hex"

/* What a step does: a verb, or one of these. */
enum action {
    ACTION_FILL = VERB_COUNT,
    ACTION_RESET,
    ACTION_RECORDING,
    ACTION_STEPS,
    ACTION_MIX,
    ACTION_COUNT
};
static const char *const further_keys[] = {"fill", "factory_reset", "recording", "steps",
                                           "mix",  "repeat",        "weight",    NULL};

/* The keys that each verb takes. A first key of "key" or "keys" is required, and so is one of
 * VALUE_KEYS. */
static const char *const arguments[ACTION_RECORDING][7] = {
    [VERB_SET] = {"key", VALUE_KEYS, "immortal", "parent"},
    [ACTION_FILL] = {"keys", VALUE_KEYS, "immortal", "parent"},
    [VERB_GET] = {"key"},
    [VERB_REMOVE] = {"key"},
    [VERB_PUSH] = {VALUE_KEYS, "reserve"},
    [VERB_ABANDON] = {VALUE_KEYS},
    [VERB_RELAY] = {VALUE_KEYS},
    [VERB_ROTATE] = {"at_most"},
    [VERB_DRAIN] = {"count"},
};

struct walk {
    struct reader *reader;
    struct step_list *list;
    const char *keys[VERB_COUNT + COUNT_OF(further_keys)]; /* of a step, actions first */
    /* Two bounds on the number of distinct keys. */
    struct range key_hull;
    uint64_t key_sum;
};

static void note_keys(struct walk *walk, struct range keys, uint64_t count)
{
    walk->key_hull.low = keys.low < walk->key_hull.low ? keys.low : walk->key_hull.low;
    walk->key_hull.high = keys.high > walk->key_hull.high ? keys.high : walk->key_hull.high;
    walk->key_sum += count;
}

static uint64_t width(struct range range)
{
    return (uint64_t)range.high - range.low + 1;
}

static struct range read_keys(struct walk *walk, struct field field)
{
    struct range keys = read_range(walk->reader, field, UNIT_NONE, UINT32_MAX);
    if (field.node) {
        note_keys(walk, keys, width(keys));
    }
    return keys;
}

/* "0A1B", "0a 1b", "0x0A, 0x1B" or "0a:1b". */
static size_t read_hex(struct reader *reader, struct field field, const uint8_t **bytes)
{
    const char *at = read_text(reader, field);
    uint8_t *out = arena_alloc(reader->arena, field.node->length / 2, 1);
    size_t length = 0;
    *bytes = out;
    while (at && *(at += strspn(at, " \t\n,:_-"))) {
        at += at[0] == '0' && tolower((unsigned char)at[1]) == 'x' ? 2 : 0;
        if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1])) {
            reader_accept(reader, field, "is not pairs of hexadecimal digits");
            return 0;
        }
        out[length++] = (uint8_t)strtoul((const char[]){at[0], at[1], '\0'}, NULL, 16);
        at += 2;
    }
    return length;
}

static void read_value(struct reader *reader, struct field call, struct step *step)
{
    struct field size = field_of(call.node, "size");
    struct field text = field_of(call.node, "text");
    struct field hex = field_of(call.node, "hex");
    if ((size.node != NULL) + (text.node != NULL) + (hex.node != NULL) != 1) {
        reader_fail(reader, step->position, "%s needs exactly one of 'size', 'text' and 'hex'",
                    call.name);
        return;
    }
    size_t length = 0;
    if (hex.node) {
        length = read_hex(reader, hex, &step->literal);
    } else if (text.node && read_kind(reader, text, NODE_SCALAR)) {
        step->literal = (const uint8_t *)text.node->text;
        length = text.node->length;
    }
    if (length > MAX_VALUE_BYTES) {
        reader_fail(reader, step->position, "the value is past the limit of %d MiB",
                    MAX_VALUE_BYTES >> 20);
    }
    step->size = size.node ? read_range(reader, size, UNIT_BYTES, MAX_VALUE_BYTES)
                           : (struct range){(uint32_t)length, (uint32_t)length};
}

static void read_arguments(struct walk *walk, struct field call, int action, struct step *step)
{
    struct reader *reader = walk->reader;
    const char *const *keys = arguments[action];
    if (node_is(call.node, NODE_SCALAR) && keys[0]) {
        reader_fail(reader, call.node->position, "%s takes a mapping, as in {%s: %.40s}", call.name,
                    keys[0], call.node->text);
    }
    read_mapping(reader, call, keys);
    if (keys[0] && strncmp(keys[0], "key", 3) == 0) {
        struct field key = field_of(call.node, keys[0]);
        if (!key.node) {
            reader_fail(reader, step->position, "%s needs '%s'", call.name, keys[0]);
        }
        step->key = read_keys(walk, key);
    }
    if (name_index(keys, "size") >= 0) {
        read_value(reader, call, step);
    }
    step->has_parent = node_get(call.node, "parent") != NULL;
    step->parent = read_keys(walk, field_of(call.node, "parent"));
    step->immortal = read_switch(reader, field_of(call.node, "immortal"), false);
    step->reserve = read_switch(reader, field_of(call.node, "reserve"), false);
    if (step->has_parent && step->immortal) {
        reader_fail(reader, step->position, "a key cannot be immortal and have a parent");
    }
    if (action == VERB_ROTATE || action == VERB_DRAIN) {
        struct field count = field_of(call.node, keys[0]);
        step->count = count.node ? read_range(reader, count, UNIT_NONE, UINT32_MAX)
                                 : (struct range){UINT32_MAX, UINT32_MAX};
    }
}

/* Checks that the field is a list with something in it, and makes room for its steps. */
static struct step *make_children(struct reader *reader, struct field list, struct step *parent)
{
    if (!list.node || (node_is(list.node, NODE_LIST) && !list.node->length)) {
        reader_fail(reader, parent->position, "%s needs a list with at least one step", list.name);
        return NULL;
    }
    if (!read_kind(reader, list, NODE_LIST)) {
        return NULL;
    }
    reader->step_count += list.node->length;
    if (reader->step_count > MAX_STEPS) {
        reader_fail(reader, list.node->position,
                    "the file's cells are past the limit of %d steps in all", MAX_STEPS);
        return NULL;
    }
    struct step *children = arena_alloc(reader->arena, list.node->length, sizeof *children);
    parent->children = children;
    return children;
}

static uint64_t read_step(struct walk *walk, const struct node *node, struct step *step,
                          uint32_t depth);

static uint64_t read_children(struct walk *walk, struct field list, struct step *step, uint32_t depth)
{
    struct reader *reader = walk->reader;
    struct step *children = make_children(reader, list, step);
    uint64_t calls = 0;
    uint64_t weight_sum = 0;
    for (uint32_t i = 0; children && i < list.node->length && !reader->failed; i++) {
        struct field weight = field_of(list.node->items[i], "weight");
        double share = weight.node ? read_real(reader, weight, UNIT_NONE) : 1;
        if (weight.node && (step->kind != STEP_MIX || share > MAX_WEIGHT)) {
            reader_fail(reader, weight.node->position,
                        "a weight is from 0 to %d, and belongs on a step of a 'mix'", MAX_WEIGHT);
            break;
        }
        struct step *child = &children[step->length];
        uint64_t own = read_step(walk, list.node->items[i], child, depth);
        weight_sum += (uint64_t)ceil(share * MAX_WEIGHT - 1e-3);
        child->weight_sum = weight_sum;
        step->length += weight_sum > (step->length ? child[-1].weight_sum : 0);
        calls = step->kind != STEP_MIX ? calls + own : own > calls ? own : calls;
    }
    if (!step->length) {
        reader_fail(reader, step->position, "every weight in this mix is 0");
    }
    return calls;
}

static uint64_t read_edits(struct walk *walk, struct field list, struct step *step, uint32_t depth)
{
    read_children(walk, list, step, depth);
    for (uint32_t i = 0; i < step->length; i++) {
        const struct step *edit = &step->children[i];
        if (edit->kind != STEP_CALL || (edit->verb != VERB_SET && edit->verb != VERB_REMOVE) ||
            edit->immortal || edit->has_parent) {
            reader_fail(walk->reader, edit->position, "%s holds only plain 'set' and 'remove' steps",
                        list.name);
        }
    }
    return step->length;
}

static const struct recording *load_recording(struct reader *reader, struct field field)
{
    const char *path = read_path(reader, field);
    if (!read_readable(reader, field, path)) {
        return NULL;
    }
    const void **slot = memo_slot(&reader->recordings, path);
    if (!*slot) {
        struct recording *recording = arena_alloc(reader->arena, 1, sizeof *recording);
        struct text text = {0};
        reader->failed = !decode_file(path, MAX_RECORDING_BYTES, &text, reader->error) ||
                         !recording_parse(recording, reader->arena, path, text.data, reader->error);
        *slot = reader->failed ? NULL : recording;
        text_free(&text);
    }
    return *slot;
}

static uint64_t read_recording(struct walk *walk, struct field field, struct step *step)
{
    const struct recording *recording = load_recording(walk->reader, field);
    if (!recording) {
        return reader_fail(walk->reader, step->position, "recording needs the path of a CSV file");
    }
    step->kind = STEP_RECORDING;
    step->rows = recording->rows;
    step->rows_file = recording->path;
    step->length = recording->count;
    note_keys(walk, recording->keys, recording->count);
    walk->list->hash = hash_number(walk->list->hash, recording->hash);
    if (recording->seconds > 0) {
        walk->list->recorded_changes += recording->changes;
        walk->list->recorded_seconds += recording->seconds;
    }
    return recording->count;
}

static uint64_t read_action(struct walk *walk, struct field field, int action, struct step *step,
                            uint32_t depth)
{
    if (action == ACTION_RECORDING) {
        return read_recording(walk, field, step);
    }
    if (action == ACTION_STEPS || action == ACTION_MIX) {
        step->kind = action == ACTION_MIX ? STEP_MIX : STEP_LIST;
        return read_children(walk, field, step, depth + 1);
    }
    step->kind = action == ACTION_FILL ? STEP_FILL : STEP_CALL;
    step->verb = action == ACTION_FILL    ? VERB_SET
                 : action == ACTION_RESET ? VERB_CLEAR
                                          : (enum verb)action;
    if (action == VERB_BATCH || action == VERB_QUEUED) {
        return read_edits(walk, field, step, depth);
    }
    read_arguments(walk, field, action, step);
    return action == ACTION_FILL ? width(step->key) : 1;
}

/* The one action that a step names, or -1. */
static int find_action(struct walk *walk, const struct node *node)
{
    struct reader *reader = walk->reader;
    struct field field = {"a step", node};
    int action = -1;
    if (node->kind == NODE_SCALAR) {
        action = read_choice(reader, field, "verb", walk->keys);
    } else if (read_mapping(reader, field, walk->keys)) {
        for (size_t i = 0; i < node->length; i++) {
            const struct node *key = node_key(node, i);
            int index = name_index(walk->keys, key->text);
            if (index < 0 || index >= ACTION_COUNT) {
                continue;
            }
            if (action >= 0) {
                reader_fail(reader, key->position,
                            "a step does one thing, but this has '%s' and '%s'; start another with '-'",
                            walk->keys[action], key->text);
            }
            action = index;
        }
    }
    if (action < 0 || action >= ACTION_COUNT) {
        reader_fail(reader, node->position, "a step needs a verb, 'steps' or 'mix'");
    }
    return reader->failed ? -1 : action;
}

static uint64_t check_calls(struct reader *reader, struct position at, uint64_t calls)
{
    if (calls > MAX_CALLS) {
        reader_fail(reader, at, "the workload is past the limit of %d million changes",
                    MAX_CALLS / 1000000);
        return 1;
    }
    return calls ? calls : 1;
}

static uint64_t read_step(struct walk *walk, const struct node *node, struct step *step, uint32_t depth)
{
    struct reader *reader = walk->reader;
    *step = (struct step){.position = node->position, .rounds = 1};
    int action = find_action(walk, node);
    if (action < 0) {
        return 1;
    }
    struct field repeat = field_of(node, "repeat");
    bool loops = action == ACTION_STEPS || action == ACTION_MIX;
    if ((loops || repeat.node) && depth == WORKLOAD_MAX_NESTING) {
        return reader_fail(reader, node->position, "steps nest past the limit of %d levels",
                           WORKLOAD_MAX_NESTING);
    }
    struct step *inner = step;
    if (repeat.node && !loops) {
        inner = memcpy(arena_alloc(reader->arena, 1, sizeof *inner), step, sizeof *step);
        step->kind = STEP_LIST;
        step->children = inner;
        step->length = 1;
    }
    step->rounds = read_count(reader, repeat, 0, MAX_CALLS, 1);
    uint64_t calls = read_action(walk, field_of(node, walk->keys[action]), action, inner, depth);
    return check_calls(reader, node->position,
                       check_calls(reader, node->position, calls) * step->rounds);
}

static uint64_t hash_step(uint64_t hash, const struct step *step)
{
    const uint64_t fields[] = {step->kind,        step->verb,      step->weight_sum, step->key.low,
                               step->key.high,    step->size.low,  step->size.high,  step->parent.low,
                               step->parent.high, step->count.low, step->count.high, step->has_parent,
                               step->immortal,    step->reserve,   step->rounds,     step->length};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        hash = hash_number(hash, fields[i]);
    }
    if (step->literal) {
        hash = hash_bytes(hash, step->literal, step->size.low);
    }
    for (uint32_t i = 0; step->children && i < step->length; i++) {
        hash = hash_step(hash, &step->children[i]);
    }
    return hash;
}

/* The fills that open a workload, if anything but reboots and the like comes after them. */
static uint32_t count_opening(const struct step *root)
{
    uint32_t opening = 0;
    for (uint32_t i = 0; i < root->length; i++) {
        const struct step *step = &root->children[i];
        if (step->kind == STEP_FILL) {
            opening = i + 1;
        } else if (step->kind != STEP_CALL || verb_is_change(step->verb)) {
            return opening;
        }
    }
    return 0;
}

static void read_list(struct reader *reader, struct field steps, struct step_list *list)
{
    struct walk walk = {.reader = reader, .list = list, .key_hull = {UINT32_MAX, 0}};
    memcpy(walk.keys, verb_names, VERB_COUNT * sizeof *verb_names);
    memcpy(walk.keys + VERB_COUNT, further_keys, sizeof further_keys);
    struct position at = steps.node->position;
    list->root = (struct step){.kind = STEP_LIST, .position = at, .rounds = 1};
    if (node_is(steps.node, NODE_LIST) && !steps.node->length) {
        return; /* only the first mount is cut */
    }
    uint64_t calls = check_calls(reader, at, read_children(&walk, steps, &list->root, 0));
    if (calls > MAX_KEYS && walk.key_sum > MAX_KEYS && width(walk.key_hull) > MAX_KEYS) {
        reader_fail(reader, at, "the workload can name more than the limit of %d different keys",
                    MAX_KEYS);
    }
    if (!reader->failed) {
        list->hash = hash_step(list->hash, &list->root);
        list->opening = count_opening(&list->root);
    }
}

const struct step_list *read_steps(struct reader *reader, struct field steps)
{
    if (reader->failed) {
        return NULL;
    }
    char identity[32];
    (void)snprintf(identity, sizeof identity, "%p", (const void *)steps.node);
    const void **slot = memo_slot(&reader->step_lists, identity);
    if (!*slot) {
        struct step_list *list = arena_alloc(reader->arena, 1, sizeof *list);
        read_list(reader, steps, list);
        *slot = list;
    }
    return reader->failed ? NULL : *slot;
}
