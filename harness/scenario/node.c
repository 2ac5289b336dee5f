/* Looking into a tree, and making altered copies that share all that is unchanged. */
#include "harness/scenario/node.h"

#include "harness/scenario/bounds.h"
#include "harness/scenario/quantity.h"

#include <inttypes.h>
#include <string.h>

/* Keys that exclude each other: putting one drops the other. */
static const char *const rivals[][2] = {
    {"kind", "plugin"}, {"page_size", "layout"}, {"size", "text"}, {"size", "hex"}, {"text", "hex"}};

struct put {
    struct arena *arena;
    enum put_mode mode;
    struct error *error;
};

const struct node *node_scalar(struct arena *arena, const char *text, struct position at)
{
    struct node *node = arena_alloc(arena, 1, sizeof *node);
    size_t length = strlen(text);
    *node = (struct node){.kind = NODE_SCALAR,
                          .length = (uint32_t)length,
                          .position = at,
                          .text = arena_copy(arena, text, length)};
    return node;
}

/* Like `node_get`, but a key with no value gives its NODE_NULL. */
static const struct node *node_find(const struct node *mapping, const char *key)
{
    for (size_t i = 0; node_is(mapping, NODE_MAPPING) && i < mapping->length; i++) {
        if (strcmp(node_key(mapping, i)->text, key) == 0) {
            return node_value(mapping, i);
        }
    }
    return NULL;
}

const struct node *node_get(const struct node *mapping, const char *key)
{
    const struct node *value = node_find(mapping, key);
    return node_is(value, NODE_NULL) ? NULL : value;
}

static bool are_rivals(const char *a, const char *b)
{
    for (size_t i = 0; i < 2 * COUNT_OF(rivals); i++) {
        if (strcmp(a, rivals[i / 2][i % 2]) == 0 && strcmp(b, rivals[i / 2][1 - i % 2]) == 0) {
            return true;
        }
    }
    return false;
}

/* `mapping` may be anything: what is not a mapping gives way to an empty one. */
static const struct node *with_pair(struct arena *arena, const struct node *mapping,
                                    const struct node *key, const struct node *value, bool has_rivals)
{
    size_t pairs = node_is(mapping, NODE_MAPPING) ? mapping->length : 0;
    const struct node **items = arena_alloc(arena, 2 * pairs + 2, sizeof(const struct node *));
    size_t count = 0;
    bool placed = false;
    for (size_t i = 0; i < pairs; i++) {
        const char *name = node_key(mapping, i)->text;
        bool same = strcmp(name, key->text) == 0;
        if (!has_rivals || value->kind == NODE_NULL || !are_rivals(name, key->text)) {
            items[count++] = node_key(mapping, i);
            items[count++] = same ? value : node_value(mapping, i);
        }
        placed |= same;
    }
    if (!placed) {
        items[count++] = key;
        items[count++] = value;
    }
    struct node *copy = arena_alloc(arena, 1, sizeof *copy);
    *copy = (struct node){NODE_MAPPING, (uint32_t)(count / 2), (pairs ? mapping : key)->position, "",
                          items};
    return copy;
}

/* A store's options are its own names, among which there are no rivals. */
static bool may_have_rivals(const char *parent)
{
    return strcmp(parent, "options") != 0;
}

static const struct node *merge(const struct put *put, const char *parent, const struct node *old,
                                const struct node *value)
{
    if (put->mode == PUT_REPLACE || !node_is(old, NODE_MAPPING) || value->kind != NODE_MAPPING) {
        return value;
    }
    const struct node *merged = old;
    for (size_t i = 0; i < value->length; i++) {
        const struct node *key = node_key(value, i);
        const struct node *child =
            merge(put, key->text, node_find(old, key->text), node_value(value, i));
        bool given_together = false;
        for (size_t j = 0; j < i; j++) {
            given_together |= are_rivals(node_key(value, j)->text, key->text);
        }
        merged = with_pair(put->arena, merged, key, child, may_have_rivals(parent) && !given_together);
    }
    return merged;
}

static const struct node *put_at(const struct put *put, const char *parent, const struct node *old,
                                 const char *path, const struct node *value);

static const struct node *put_in_list(const struct put *put, const char *parent,
                                      const struct node *list, const char *name, const char *rest,
                                      const struct node *value)
{
    uint64_t index = 0;
    if (parse_whole(name, UNIT_NONE, &index) || index > list->length) {
        error_at(put->error, value->position,
                 "'%s' is a list of %" PRIu32 ", counted from 0, and has no item '%s'", parent,
                 list->length, name);
        return NULL;
    }
    bool appends = index == list->length;
    const struct node *item = put_at(put, name, appends ? NULL : list->items[index], rest, value);
    if (!item) {
        return NULL;
    }
    const struct node **items = arena_alloc(put->arena, list->length + 1U, sizeof(const struct node *));
    struct node *copy = arena_alloc(put->arena, 1, sizeof *copy);
    *copy = (struct node){NODE_LIST, 0, list->position, "", items};
    for (size_t i = 0; i < list->length + appends; i++) {
        if (i != index || item->kind != NODE_NULL) {
            items[copy->length++] = i == index ? item : list->items[i];
        }
    }
    return copy;
}

static const struct node *put_at(const struct put *put, const char *parent, const struct node *old,
                                 const char *path, const struct node *value)
{
    if (!*path) {
        return merge(put, parent, old, value);
    }
    size_t length = strcspn(path, ".[]");
    const char *name = arena_copy(put->arena, path, length);
    const char *rest = path + length + strspn(path + length, ".[]");
    if (node_is(old, NODE_LIST)) {
        return put_in_list(put, parent, old, name, rest, value);
    }
    if (old && old->kind != NODE_MAPPING && value->kind == NODE_NULL) {
        return old;
    }
    const struct node *child = put_at(put, name, node_find(old, name), rest, value);
    const struct node *key = node_scalar(put->arena, name, value->position);
    return child ? with_pair(put->arena, old, key, child, may_have_rivals(parent)) : NULL;
}

const struct node *node_put(struct arena *arena, const struct node *root, const char *path,
                            const struct node *value, enum put_mode mode, struct error *error)
{
    size_t parts = 1;
    for (const char *at = path; *at; at++) {
        parts += strchr(".[]", *at) != NULL;
    }
    if (parts > MAX_YAML_NESTING || strlen(path) > MAX_NAME_BYTES) {
        error_at(error, value->position, "the key path is past the limit of %d parts or %d bytes",
                 MAX_YAML_NESTING, MAX_NAME_BYTES);
        return NULL;
    }
    const struct put put = {arena, mode, error};
    return put_at(&put, "", root, path, value);
}
