/* A YAML document as a tree that knows where each value was written.
 *
 * 1. A node never changes once built, so aliases and matrix cells share nodes freely.
 * 2. Merge keys are resolved, and the keys of a mapping are distinct scalars.
 * 3. With every alias written out, a tree is still within the limits of bounds.h.
 */
#ifndef HARNESS_SCENARIO_NODE_H
#define HARNESS_SCENARIO_NODE_H

#include "harness/base/alloc.h"

enum node_kind { NODE_NULL, NODE_SCALAR, NODE_LIST, NODE_MAPPING };

struct node {
    enum node_kind kind;
    uint32_t length; /* bytes of `text`, items of a list, or pairs of a mapping */
    struct position position;
    const char *text;                /* "" for a list or a mapping */
    const struct node *const *items; /* of a mapping: key, value, key, value... */
};

static inline const struct node *node_key(const struct node *mapping, size_t i)
{
    return mapping->items[2 * i];
}

static inline const struct node *node_value(const struct node *mapping, size_t i)
{
    return mapping->items[2 * i + 1];
}

static inline bool node_is(const struct node *node, enum node_kind kind)
{
    return node && node->kind == kind;
}

/* Parses UTF-8 from `decode_text`. An empty document gives a NODE_NULL, and a failure NULL. */
const struct node *node_parse(struct arena *arena, const char *path, const char *text,
                              struct error *error);
/* The same for text that is in no file: every node and error stands at `origin`. */
const struct node *node_parse_argument(struct arena *arena, const char *origin, const char *text,
                                       struct error *error);
NEVER_NULL const struct node *node_scalar(struct arena *arena, const char *text, struct position at);

/* The value of `key`. NULL if it is absent or has no value, or `mapping` is not a mapping. */
const struct node *node_get(const struct node *mapping, const char *key);

enum put_mode { PUT_REPLACE, PUT_MERGE };

/* A tree like `root` with `value` at a path such as "workload.steps.1.repeat"; NULL on failure. A null
 * value removes the key. PUT_MERGE lays a mapping over the one that is there, key by key. */
const struct node *node_put(struct arena *arena, const struct node *root, const char *path,
                            const struct node *value, enum put_mode mode, struct error *error);

#endif
