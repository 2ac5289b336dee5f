/* One axis of a matrix: its values, each under a label that no other on the axis has. */
#ifndef HARNESS_SCENARIO_AXIS_H
#define HARNESS_SCENARIO_AXIS_H

#include "harness/scenario/reader.h"

struct choice {
    const char *label;
    const struct node *value;
    bool is_variant; /* `value` maps key paths to values; otherwise it goes at the axis's own path */
};

struct axis {
    const char *name;
    struct choice *choices;
    size_t count;
};

/* Whether `path` starts with one of a scenario's sections. */
bool is_key_path(const char *path);
/* Whether `node` maps labels to variants. */
bool holds_variants(const struct node *node);
/* A value in a few words, the same however a number, a switch or a known name was spelt. */
const char *label_of(struct reader *reader, const struct node *value);

/* From a list, a range, a single value, or a mapping of labels to variants. */
struct axis read_axis(struct reader *reader, struct field field);
/* The choice with this label, or NULL. */
const struct choice *axis_find(const struct axis *axis, const char *label);
/* The choice that `value` names. Fails if there is none. */
const struct choice *axis_choose(struct reader *reader, const struct axis *axis,
                                 const struct node *value);

#endif
