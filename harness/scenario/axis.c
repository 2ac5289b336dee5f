#include "harness/scenario/axis.h"

#include "harness/base/names.h"
#include "harness/scenario/override.h"
#include "harness/scenario/sections.h"
#include "simflash/chips.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_LABEL = 60 }; /* of a list or a mapping; a longer one is known by its number */

bool is_key_path(const char *path)
{
    for (size_t i = 0; section_names[i]; i++) {
        if (path_below(path, section_names[i])) {
            return true;
        }
    }
    return false;
}

static bool is_variant(const struct node *node)
{
    return node->kind == NODE_MAPPING && node->length && is_key_path(node_key(node, 0)->text);
}

bool holds_variants(const struct node *node)
{
    for (size_t i = 0; node->kind == NODE_MAPPING && i < node->length; i++) {
        if (is_variant(node_value(node, i))) {
            return true;
        }
    }
    return false;
}

static void add_word(struct text *label, const char *word)
{
    const struct sim_chip *chip = sim_chip_find(word);
    int kind = name_index(store_kinds, word);
    int tear = name_index(tear_names, word);
    uint64_t number = 0;
    bool on = false;
    if (!parse_whole(word, UNIT_BYTES, &number)) {
        text_printf(label, "%" PRIu64, number);
    } else if (!parse_switch(word, &on)) {
        text_add(label, on ? "true" : "false");
    } else {
        text_add(label, chip        ? chip->name
                        : kind >= 0 ? store_kinds[kind]
                        : tear >= 0 ? tear_names[tear]
                                    : word);
    }
}

/* {kind: map, options: {cache: none}} reads "map+cache:none". */
static void add_label(struct text *label, const char *key, const struct node *node)
{
    static const char *const self_evident[] = {"", "kind", "chip", "plugin", "tears", NULL};
    if (node->kind == NODE_SCALAR) {
        const char *last = strrchr(key, '.') ? strrchr(key, '.') + 1 : key;
        text_add(label, label->length ? "+" : "");
        if (name_index(self_evident, last) < 0) {
            text_printf(label, "%s:", last);
        }
        add_word(label, node->text);
        return;
    }
    for (size_t i = 0; node->kind != NODE_NULL && i < node->length && label->length <= LONGEST_LABEL;
         i++) {
        bool is_list = node->kind == NODE_LIST;
        add_label(label, is_list ? key : node_key(node, i)->text,
                  is_list ? node->items[i] : node_value(node, i));
    }
}

const char *label_of(struct reader *reader, const struct node *value)
{
    struct text label = {0};
    add_label(&label, "", value);
    const char *kept =
        arena_printf(reader->arena, "%.*s", MAX_NAME_BYTES, label.length ? label.data : "default");
    text_free(&label);
    return kept;
}

static void make_room(struct reader *reader, struct field field, uint64_t count, struct axis *axis)
{
    if (!count || count > MAX_CELLS) {
        reader_fail(reader, field.node->position, "an axis has from 1 to the limit of %d values",
                    MAX_CELLS);
        return;
    }
    axis->choices = arena_alloc(reader->arena, (size_t)count, sizeof *axis->choices);
    axis->count = (size_t)count;
}

static void check_variant(struct reader *reader, const char *axis, const struct node *variant)
{
    if (variant->kind == NODE_SCALAR || variant->kind == NODE_LIST) {
        reader_fail(
            reader, variant->position,
            "the axis '%s' is not a key path, such as flash.chip, store.kind or workload.seed, so "
            "each of its values must map key paths to values",
            axis);
    }
    for (size_t i = 0; variant->kind == NODE_MAPPING && i < variant->length && !reader->failed; i++) {
        const struct node *key = node_key(variant, i);
        if (!is_key_path(key->text) && strcmp(key->text, "description") != 0) {
            reader->failed = true;
            error_unknown(reader->error, key->position, "key", key->text, section_names);
        }
    }
}

static void read_variants(struct reader *reader, struct field field, struct axis *axis)
{
    make_room(reader, field, field.node->length, axis);
    for (size_t i = 0; i < axis->count; i++) {
        const struct node *key = node_key(field.node, i);
        const char *label =
            key->kind == NODE_NULL ? "null" : read_name(reader, (struct field){"a label", key});
        axis->choices[i] = (struct choice){label, node_value(field.node, i), true};
        check_variant(reader, field.name, axis->choices[i].value);
    }
}

static void read_sequence(struct reader *reader, struct field field, struct axis *axis)
{
    struct range range = read_range(reader, field, UNIT_NONE, UINT32_MAX);
    make_room(reader, field, (uint64_t)range.high - range.low + 1, axis);
    for (size_t i = 0; i < axis->count; i++) {
        const char *label = arena_printf(reader->arena, "%zu", range.low + i);
        axis->choices[i] =
            (struct choice){label, node_scalar(reader->arena, label, field.node->position), false};
    }
}

static void read_values(struct reader *reader, struct field field, struct axis *axis)
{
    bool is_list = field.node->kind == NODE_LIST;
    struct memo labels = {0};
    make_room(reader, field, is_list ? field.node->length : 1, axis);
    for (size_t i = 0; i < axis->count; i++) {
        const struct node *value = is_list ? field.node->items[i] : field.node;
        const char *label = label_of(reader, value);
        if (value->kind != NODE_SCALAR &&
            (strlen(label) > LONGEST_LABEL || *memo_slot(&labels, label))) {
            label = arena_printf(reader->arena, "#%zu", i + 1);
        }
        const void **seen = memo_slot(&labels, label);
        if (*seen) {
            reader_fail(reader, value->position, "repeated value '%.80s' on the axis '%s'", label,
                        field.name);
        }
        *seen = value;
        axis->choices[i] = (struct choice){label, value, !is_key_path(field.name) || is_variant(value)};
        if (axis->choices[i].is_variant) {
            check_variant(reader, field.name, value);
        }
    }
    memo_free(&labels);
}

struct axis read_axis(struct reader *reader, struct field field)
{
    struct axis axis = {.name = field.name};
    const char *text = field.node->text;
    if (field.node->kind == NODE_MAPPING && (holds_variants(field.node) || !is_key_path(field.name))) {
        read_variants(reader, field, &axis);
    } else if (is_key_path(field.name) && *text >= '0' && *text <= '9' && strstr(text, "..")) {
        read_sequence(reader, field, &axis);
    } else {
        read_values(reader, field, &axis);
    }
    axis.count = reader->failed ? 0 : axis.count;
    return axis;
}

const struct choice *axis_find(const struct axis *axis, const char *label)
{
    for (size_t i = 0; i < axis->count; i++) {
        if (strcmp(axis->choices[i].label, label) == 0) {
            return &axis->choices[i];
        }
    }
    return NULL;
}

const struct choice *axis_choose(struct reader *reader, const struct axis *axis,
                                 const struct node *value)
{
    const char *label = label_of(reader, value);
    const struct choice *choice = axis_find(axis, value->text);
    choice = choice ? choice : axis_find(axis, label);
    if (!choice && !reader->failed) {
        const char **labels = arena_alloc(reader->arena, axis->count + 1, sizeof *labels);
        for (size_t i = 0; i < axis->count; i++) {
            labels[i] = axis->choices[i].label;
        }
        reader->failed = true;
        error_unknown(reader->error, value->position, axis->name, label, labels);
    }
    return choice;
}
