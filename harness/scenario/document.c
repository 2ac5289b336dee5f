/* Builds a tree from libyaml's events.
 *
 * An alias shares its anchor's node, but is charged the anchor's full size and height. So whoever walks
 * the tree does bounded work, and a file that expands without end is refused as it is read.
 */
#include "harness/base/names.h"
#include "harness/scenario/bounds.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/memo.h"
#include "harness/scenario/node.h"
#include "harness/scenario/syntax.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct extent {
    size_t values;
    size_t bytes;
    size_t height;
};

struct anchor {
    const struct node *node;
    struct extent extent;
};

struct builder {
    yaml_parser_t parser;
    yaml_event_t event;
    struct arena *arena;
    const char *path;
    const char *text;
    bool has_lines;
    bool has_unreadable;
    struct error *error;
    struct memo anchors;
    struct extent total; /* `height` is the deepest level under the node being built */
    /* The items so far of every open list and mapping. */
    const struct node **open;
    size_t open_count;
    size_t open_capacity;
};

static struct position here(const struct builder *b)
{
    yaml_mark_t mark = b->event.start_mark;
    return b->has_lines ? (struct position){b->path, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1}
                        : (struct position){.file = b->path};
}

static bool next_event(struct builder *b)
{
    yaml_event_delete(&b->event);
    if (yaml_parser_parse(&b->parser, &b->event)) {
        return true;
    }
    char *cause = NULL;
    struct position at = syntax_explain(&b->parser, b->path, b->text, &cause);
    error_at(b->error, b->has_lines ? at : here(b), "%s", cause);
    free(cause);
    return false;
}

static bool charge(struct builder *b, struct extent extent, size_t level)
{
    b->total.values += extent.values;
    b->total.bytes += extent.bytes;
    if (level + extent.height > b->total.height) {
        b->total.height = level + extent.height;
    }
    if (b->total.height > MAX_YAML_NESTING) {
        return error_at(b->error, here(b), "nesting goes past the limit of %d levels",
                        MAX_YAML_NESTING);
    }
    if (b->total.values > MAX_YAML_VALUES || b->total.bytes > MAX_EXPANDED_BYTES) {
        return error_at(b->error, here(b),
                        "with its aliases expanded, the file is past the limit of %d values or %d MiB",
                        MAX_YAML_VALUES, MAX_EXPANDED_BYTES >> 20);
    }
    return true;
}

static void push(struct builder *b, const struct node *node)
{
    b->open = xgrow(b->open, &b->open_capacity, b->open_count + 1, sizeof(const struct node *));
    b->open[b->open_count++] = node;
}

/* Among the pairs from `first` to `end`. */
static const struct node *open_key(const struct builder *b, size_t first, size_t end, const char *name)
{
    for (size_t i = first; i < end; i += 2) {
        if (strcmp(b->open[i]->text, name) == 0) {
            return b->open[i];
        }
    }
    return NULL;
}

static bool check_key(struct builder *b, size_t first, const struct node *key)
{
    if (key->kind == NODE_LIST || key->kind == NODE_MAPPING || strlen(key->text) != key->length) {
        return error_at(b->error, key->position, "a key must be a plain name");
    }
    if (key->length > MAX_NAME_BYTES) {
        return error_at(b->error, key->position, "a key is past the limit of %d bytes", MAX_NAME_BYTES);
    }
    if (b->open_count - first >= 2 * (size_t)MAX_MAPPING_KEYS) {
        return error_at(b->error, key->position, "a mapping is past the limit of %d keys",
                        MAX_MAPPING_KEYS);
    }
    const struct node *earlier = open_key(b, first, b->open_count, key->text);
    if (earlier) {
        error_at(b->error, key->position, "repeated key '%.80s'", key->text);
        return b->has_lines &&
               error_append(b->error, "; it is first given on line %" PRIu32, earlier->position.line);
    }
    return true;
}

static bool merge_mapping(struct builder *b, size_t first, const struct node *source)
{
    if (source->kind != NODE_MAPPING) {
        return error_at(b->error, source->position, "'<<' merges a mapping, or a list of mappings");
    }
    for (size_t i = 0; i < source->length; i++) {
        if (open_key(b, first, b->open_count, node_key(source, i)->text)) {
            continue;
        }
        if (!check_key(b, first, node_key(source, i))) {
            return false;
        }
        push(b, node_key(source, i));
        push(b, node_value(source, i));
    }
    return true;
}

/* A mapping's own keys win over merged ones, and earlier merges over later. */
static bool resolve_merge(struct builder *b, size_t first)
{
    for (size_t i = first; i < b->open_count; i += 2) {
        if (strcmp(b->open[i]->text, "<<") != 0) {
            continue;
        }
        const struct node *source = b->open[i + 1];
        b->open_count -= 2;
        memmove(&b->open[i], &b->open[i + 2], (b->open_count - i) * sizeof(const struct node *));
        bool ok = source->kind == NODE_LIST || merge_mapping(b, first, source);
        for (size_t j = 0; ok && source->kind == NODE_LIST && j < source->length; j++) {
            ok = merge_mapping(b, first, source->items[j]);
        }
        return ok;
    }
    return true;
}

static const struct node *build(struct builder *b, size_t level);

static bool build_items(struct builder *b, struct node *node, size_t level)
{
    const size_t first = b->open_count;
    const bool mapping = node->kind == NODE_MAPPING;
    for (;;) {
        if (!next_event(b)) {
            return false;
        }
        if (b->event.type == YAML_SEQUENCE_END_EVENT || b->event.type == YAML_MAPPING_END_EVENT) {
            break;
        }
        const struct node *item = build(b, level + 1);
        bool is_key = mapping && (b->open_count - first) % 2 == 0;
        if (!item || (is_key && !check_key(b, first, item))) {
            return false;
        }
        push(b, item);
    }
    if (mapping && !resolve_merge(b, first)) {
        return false;
    }
    size_t count = b->open_count - first;
    const struct node **items = arena_alloc(b->arena, count, sizeof(const struct node *));
    for (size_t i = 0; i < count; i++) {
        items[i] = b->open[first + i];
    }
    node->items = items;
    node->length = (uint32_t)(mapping ? count / 2 : count);
    b->open_count = first;
    return true;
}

static bool build_scalar(struct builder *b, struct node *node, size_t level)
{
    static const char *const nulls[] = {"", "~", "null", NULL};
    node->text = arena_copy(b->arena, b->event.data.scalar.value, b->event.data.scalar.length);
    node->length = (uint32_t)b->event.data.scalar.length;
    bool plain = b->event.data.scalar.plain_implicit;
    node->kind = plain && name_index(nulls, node->text) >= 0 ? NODE_NULL : NODE_SCALAR;
    if (b->has_unreadable && strstr(node->text, UNREADABLE)) {
        return error_at(b->error, node->position, "this text " UNREADABLE_CAUSE);
    }
    return charge(b, (struct extent){.bytes = node->length}, level);
}

static const struct node *follow_alias(struct builder *b, size_t level)
{
    const char *name = (const char *)b->event.data.alias.anchor;
    const struct anchor *anchor = *memo_slot(&b->anchors, name);
    if (!anchor) {
        error_at(b->error, here(b), "the alias *%.80s has no anchor that is complete before it", name);
        return NULL;
    }
    return charge(b, anchor->extent, level) ? anchor->node : NULL;
}

static bool check_tag(struct builder *b, const yaml_char_t *tag)
{
    static const char *const known[] = {"!",           YAML_STR_TAG, YAML_INT_TAG, YAML_FLOAT_TAG,
                                        YAML_BOOL_TAG, YAML_SEQ_TAG, YAML_MAP_TAG, NULL};
    return !tag || name_index(known, (const char *)tag) >= 0 ||
           error_at(b->error, here(b),
                    "the tag '%.80s' is not supported; quote a value that starts with !",
                    (const char *)tag);
}

/* The node that starts at the current event. */
static const struct node *build(struct builder *b, size_t level)
{
    if (b->event.type == YAML_ALIAS_EVENT) {
        return follow_alias(b, level);
    }
    /* The events for scalars, lists and mappings all start with an anchor and a tag. */
    const char *name = (const char *)b->event.data.scalar.anchor;
    const void **slot = name ? memo_slot(&b->anchors, name) : NULL;
    struct node *node = arena_alloc(b->arena, 1, sizeof *node);
    *node = (struct node){.kind = b->event.type == YAML_MAPPING_START_EVENT ? NODE_MAPPING : NODE_LIST,
                          .position = here(b),
                          .text = ""};
    const struct extent before = b->total;
    b->total.height = level;
    if (!check_tag(b, b->event.data.scalar.tag) || !charge(b, (struct extent){.values = 1}, level) ||
        !(b->event.type == YAML_SCALAR_EVENT ? build_scalar : build_items)(b, node, level)) {
        return NULL;
    }
    if (slot) {
        struct anchor *anchor = arena_alloc(b->arena, 1, sizeof *anchor);
        *anchor = (struct anchor){
            node,
            {b->total.values - before.values, b->total.bytes - before.bytes, b->total.height - level}};
        *slot = anchor;
    }
    b->total.height = before.height > b->total.height ? before.height : b->total.height;
    return node;
}

/* Empty documents, as from a stray "---", are passed over. */
static const struct node *build_stream(struct builder *b)
{
    struct node *empty = arena_alloc(b->arena, 1, sizeof *empty);
    *empty = (struct node){.kind = NODE_NULL, .position = here(b), .text = ""};
    const struct node *root = empty;
    while (next_event(b)) {
        if (b->event.type == YAML_STREAM_END_EVENT) {
            return root;
        }
        if (b->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        const struct node *document = next_event(b) ? build(b, 0) : NULL;
        if (!document) {
            return NULL;
        }
        if (document->kind != NODE_NULL && root != empty) {
            error_at(b->error, document->position,
                     "a second YAML document; a file holds one scenario, which a matrix can vary");
            return NULL;
        }
        root = document->kind == NODE_NULL ? root : document;
    }
    return NULL;
}

static const struct node *parse(struct builder *b, const char *text)
{
    char *prepared = xstrdup(text);
    const struct node *root = NULL;
    b->text = prepared;
    b->has_unreadable = strstr(text, UNREADABLE) != NULL;
    if (!yaml_parser_initialize(&b->parser)) {
        out_of_memory();
    }
    if (syntax_prepare(b->path, prepared, b->error)) {
        yaml_parser_set_input_string(&b->parser, (const unsigned char *)prepared, strlen(prepared));
        root = build_stream(b);
    }
    yaml_event_delete(&b->event);
    yaml_parser_delete(&b->parser);
    memo_free(&b->anchors);
    free(b->open);
    free(prepared);
    return root;
}

const struct node *node_parse(struct arena *arena, const char *path, const char *text,
                              struct error *error)
{
    struct builder builder = {.arena = arena, .path = path, .has_lines = true, .error = error};
    return parse(&builder, text);
}

const struct node *node_parse_argument(struct arena *arena, const char *origin, const char *text,
                                       struct error *error)
{
    struct builder builder = {.arena = arena, .path = origin, .error = error};
    return parse(&builder, text);
}
