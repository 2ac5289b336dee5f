#include "harness/scenario/matrix.h"

#include "harness/base/names.h"

#include <string.h>

enum { MAX_EXCLUDED_LABELS = 4096 };

/* Excludes the cells that stand on one of the labels, on every axis that it names. */
struct rule {
    struct term {
        const char *axis;
        const char **labels;
        size_t count;
    } * terms;
    size_t count;
};

static size_t axis_index(const struct matrix *matrix, const char *name)
{
    size_t index = 0;
    while (index < matrix->axis_count && strcmp(matrix->axes[index].name, name) != 0) {
        index++;
    }
    return index;
}

static void add_axis(struct reader *reader, struct matrix *matrix, struct field field)
{
    if (axis_index(matrix, field.name) < matrix->axis_count) {
        reader_fail(reader, field.node->position, "repeated axis '%s'", field.name);
    } else if (matrix->axis_count == MAX_AXES) {
        reader_fail(reader, field.node->position, "the matrix is past the limit of %d axes", MAX_AXES);
    } else {
        matrix->axes[matrix->axis_count++] = read_axis(reader, field);
    }
}

/* `flash: {chip: [...]}` is another way to write the axis `flash.chip`. */
static void add_axes(struct reader *reader, struct matrix *matrix, const char *prefix,
                     const struct node *mapping)
{
    for (size_t i = 0; i < mapping->length && !reader->failed; i++) {
        const struct node *key = node_key(mapping, i);
        const struct node *value = node_value(mapping, i);
        const char *name = arena_printf(reader->arena, "%s%s", prefix, key->text);
        if (value->kind == NODE_NULL || strcmp(name, "exclude") == 0) {
            continue;
        }
        if (!*name || strchr(name, '=')) {
            reader_fail(reader, key->position, "an axis needs a name, with no '=' in it");
        } else if (value->kind == NODE_MAPPING && is_key_path(name) && !holds_variants(value)) {
            add_axes(reader, matrix, arena_printf(reader->arena, "%s.", name), value);
        } else {
            add_axis(reader, matrix, (struct field){name, value});
        }
    }
}

static void refuse_axis(struct reader *reader, const struct matrix *matrix, const char *name,
                        struct position at)
{
    const char *names[MAX_AXES + 1] = {NULL};
    for (size_t i = 0; i < matrix->axis_count; i++) {
        names[i] = matrix->axes[i].name;
    }
    if (!reader->failed) {
        reader->failed = true;
        error_unknown(reader->error, at, "axis", name, names);
    }
}

/* A list means any of its items, unless the axis has that very list as a value. */
static size_t count_labels(struct reader *reader, const struct axis *axis, const struct node *value)
{
    return value->kind == NODE_LIST && !axis_find(axis, label_of(reader, value)) ? value->length : 0;
}

static void read_term(struct reader *reader, const struct matrix *matrix, const struct node *key,
                      const struct node *value, struct term *term)
{
    size_t index = axis_index(matrix, key->text);
    if (index == matrix->axis_count) {
        refuse_axis(reader, matrix, key->text, key->position);
        return;
    }
    const struct axis *axis = &matrix->axes[index];
    size_t items = count_labels(reader, axis, value);
    *term = (struct term){axis->name, arena_alloc(reader->arena, items + 1, sizeof *term->labels), 0};
    do {
        const struct choice *choice =
            axis_choose(reader, axis, items ? value->items[term->count] : value);
        term->labels[term->count++] = choice ? choice->label : "";
    } while (term->count < items && term->count <= MAX_EXCLUDED_LABELS);
}

static void read_rules(struct reader *reader, struct matrix *matrix, struct field exclude)
{
    matrix->rule_count = 0;
    if (!exclude.node || !read_kind(reader, exclude, NODE_LIST)) {
        return;
    }
    struct rule *rules = arena_alloc(reader->arena, exclude.node->length, sizeof *rules);
    size_t labels = 0;
    matrix->rules = rules;
    for (size_t i = 0; i < exclude.node->length; i++) {
        const struct node *mapping = exclude.node->items[i];
        if (!read_kind(reader, (struct field){"an exclusion", mapping}, NODE_MAPPING)) {
            return;
        }
        struct rule *rule = &rules[matrix->rule_count++];
        rule->terms = arena_alloc(reader->arena, mapping->length, sizeof *rule->terms);
        for (; rule->count < mapping->length && !reader->failed; rule->count++) {
            struct term *term = &rule->terms[rule->count];
            read_term(reader, matrix, node_key(mapping, rule->count), node_value(mapping, rule->count),
                      term);
            labels += term->count;
        }
        if (!mapping->length || labels > MAX_EXCLUDED_LABELS) {
            reader_fail(reader, mapping->position,
                        "each exclusion names an axis, and all of them at most %d values",
                        MAX_EXCLUDED_LABELS);
        }
    }
}

static void start_over(struct reader *reader, struct matrix *matrix, const struct node *node)
{
    matrix->axis_count = 0;
    if (read_kind(reader, (struct field){"matrix", node_is(node, NODE_NULL) ? NULL : node},
                  NODE_MAPPING)) {
        add_axes(reader, matrix, "", node);
    }
    read_rules(reader, matrix, field_of(node, "exclude"));
}

static void drop_axis(struct matrix *matrix, size_t index)
{
    matrix->axis_count--;
    memmove(&matrix->axes[index], &matrix->axes[index + 1],
            (matrix->axis_count - index) * sizeof *matrix->axes);
}

/* Labels pick among an axis's values. On a key path, anything else is a new value. */
static void narrow(struct reader *reader, struct axis *axis, const struct node *value)
{
    const struct choice *named = value->kind == NODE_SCALAR ? axis_find(axis, value->text) : NULL;
    struct axis narrowed = {axis->name, NULL, 1};
    if (named) {
        narrowed.choices = &axis->choices[named - axis->choices];
    } else if (axis->choices[0].is_variant && value->kind != NODE_MAPPING) {
        bool is_list = value->kind == NODE_LIST && value->length;
        narrowed.count = is_list ? value->length : 1;
        narrowed.choices = arena_alloc(reader->arena, narrowed.count, sizeof *narrowed.choices);
        for (size_t i = 0; i < narrowed.count && !reader->failed; i++) {
            const struct choice *choice = axis_choose(reader, axis, is_list ? value->items[i] : value);
            if (choice && axis_find(&(struct axis){axis->name, narrowed.choices, i}, choice->label)) {
                reader_fail(reader, value->position, "repeated value '%s'", choice->label);
            }
            narrowed.choices[i] = choice ? *choice : axis->choices[0];
        }
    } else {
        narrowed = read_axis(reader, (struct field){axis->name, value});
        for (size_t i = 0; i < narrowed.count; i++) {
            const struct choice *known = axis_find(axis, narrowed.choices[i].label);
            bool by_label = known && narrowed.choices[i].value->kind == NODE_SCALAR;
            narrowed.choices[i] = by_label ? *known : narrowed.choices[i];
        }
    }
    *axis = narrowed;
}

/* --set matrix.NAME=VALUE */
static void set_axis(struct reader *reader, struct matrix *matrix, const char *name,
                     const struct node *value)
{
    size_t index = axis_index(matrix, name);
    bool known = index < matrix->axis_count;
    if (!*name) {
        start_over(reader, matrix, value);
    } else if (strcmp(name, "exclude") == 0) {
        read_rules(reader, matrix, (struct field){name, value->kind == NODE_NULL ? NULL : value});
    } else if (known && value->kind == NODE_NULL) {
        drop_axis(matrix, index);
    } else if (known) {
        narrow(reader, &matrix->axes[index], value);
    } else if (!is_key_path(name) && value->kind != NODE_MAPPING) {
        refuse_axis(reader, matrix, name, value->position);
    } else if (value->kind != NODE_NULL) {
        add_axis(reader, matrix, (struct field){name, value});
    }
}

/* An axis that --set overrides would only repeat its cells. It shrinks to that one value, or goes. */
static void pin_axes(struct reader *reader, struct matrix *matrix, const struct override *override)
{
    for (size_t i = matrix->axis_count; i-- > 0;) {
        struct axis *axis = &matrix->axes[i];
        const char *below = path_below(axis->name, override->path);
        if (!below || axis->choices[0].is_variant) {
            continue;
        }
        if (*below) {
            drop_axis(matrix, i);
        } else {
            axis->choices[0] =
                (struct choice){label_of(reader, override->value), override->value, false};
            axis->count = 1;
        }
    }
}

bool read_matrix(struct reader *reader, const struct node *root, struct overrides overrides,
                 struct matrix *matrix)
{
    *matrix = (struct matrix){.cell_count = 1,
                              .overrides = overrides_parse(reader, overrides),
                              .override_count = overrides.count};
    const struct node *node = node_get(root, "matrix");
    start_over(reader, matrix, node);
    for (size_t i = 0; i < overrides.count && !reader->failed; i++) {
        const char *name = path_below(matrix->overrides[i].path, "matrix");
        if (name) {
            set_axis(reader, matrix, name, matrix->overrides[i].value);
        }
    }
    for (size_t i = 0; i < overrides.count && !reader->failed; i++) {
        pin_axes(reader, matrix, &matrix->overrides[i]);
    }
    for (size_t i = 0; i < matrix->axis_count && !reader->failed; i++) {
        matrix->cell_count *= matrix->axes[i].count;
        if (matrix->cell_count > MAX_CELLS) {
            reader_fail(reader, (node ? node : root)->position,
                        "the matrix is past the limit of %d cells", MAX_CELLS);
        }
    }
    return !reader->failed;
}

const struct choice *matrix_choice(const struct matrix *matrix, size_t cell, size_t axis)
{
    for (size_t i = axis + 1; i < matrix->axis_count; i++) {
        cell /= matrix->axes[i].count;
    }
    return &matrix->axes[axis].choices[cell % matrix->axes[axis].count];
}

static bool term_holds(const struct matrix *matrix, size_t cell, const struct term *term)
{
    size_t axis = axis_index(matrix, term->axis);
    const char *label = axis < matrix->axis_count ? matrix_choice(matrix, cell, axis)->label : NULL;
    for (size_t i = 0; label && i < term->count; i++) {
        if (strcmp(term->labels[i], label) == 0) {
            return true;
        }
    }
    return false;
}

bool matrix_excludes(const struct matrix *matrix, size_t cell)
{
    for (size_t i = 0; i < matrix->rule_count; i++) {
        const struct rule *rule = &matrix->rules[i];
        size_t held = 0;
        while (held < rule->count && term_holds(matrix, cell, &rule->terms[held])) {
            held++;
        }
        if (held == rule->count) {
            return true;
        }
    }
    return false;
}

const struct node *matrix_cell(struct reader *reader, const struct matrix *matrix, size_t cell,
                               const struct node *root)
{
    for (size_t i = 0; i < matrix->axis_count; i++) {
        const struct choice *choice = matrix_choice(matrix, cell, i);
        const struct node *value = choice->value;
        if (!choice->is_variant) {
            root = reader_put(reader, root, matrix->axes[i].name, value, PUT_MERGE);
        }
        for (size_t j = 0; choice->is_variant && value->kind == NODE_MAPPING && j < value->length;
             j++) {
            root = reader_put(reader, root, node_key(value, j)->text, node_value(value, j), PUT_MERGE);
        }
    }
    for (size_t i = 0; i < matrix->override_count; i++) {
        const struct override *override = &matrix->overrides[i];
        if (!path_below(override->path, "matrix")) {
            root = reader_put(reader, root, override->path, override->value, PUT_REPLACE);
        }
    }
    return root;
}
