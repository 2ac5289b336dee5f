#include "harness/scenario/override.h"

#include <string.h>

static bool is_yaml(const char *text)
{
    return !*text || strchr("[{\"'", *text) || strcmp(text, "null") == 0 || strcmp(text, "~") == 0;
}

static void parse_override(struct reader *reader, const char *argument, struct override *override)
{
    const struct position at = {.file = arena_printf(reader->arena, "--set %.200s", argument)};
    size_t length = strcspn(argument, "=");
    if (!length || !argument[length]) {
        reader_fail(reader, at, "write KEY.PATH=VALUE, as in flash.pages=16");
        return;
    }
    const char *text = argument + length + 1;
    override->path = arena_copy(reader->arena, argument, length);
    override->value = is_yaml(text) ? node_parse_argument(reader->arena, at.file, text, reader->error)
                                    : node_scalar(reader->arena, text, at);
    reader->failed = !override->value;
}

const struct override *overrides_parse(struct reader *reader, struct overrides overrides)
{
    struct override *parsed = arena_alloc(reader->arena, overrides.count, sizeof *parsed);
    for (size_t i = 0; i < overrides.count && !reader->failed; i++) {
        parse_override(reader, overrides.items[i], &parsed[i]);
    }
    return parsed;
}

const char *override_select(struct arena *arena, struct axis_value place)
{
    struct text label = {0};
    (is_yaml(place.label) ? text_add_json : text_add)(&label, place.label);
    const char *argument = arena_printf(arena, "matrix.%s=%s", place.axis, label.data);
    text_free(&label);
    return argument;
}

const struct node *reader_put(struct reader *reader, const struct node *root, const char *path,
                              const struct node *value, enum put_mode mode)
{
    const struct node *altered =
        reader->failed ? NULL : node_put(reader->arena, root, path, value, mode, reader->error);
    reader->failed = !altered;
    return altered ? altered : root;
}

const char *path_below(const char *path, const char *prefix)
{
    size_t length = strlen(prefix);
    if (strncmp(path, prefix, length) != 0 || (path[length] && path[length] != '.')) {
        return NULL;
    }
    return path + length + (path[length] == '.');
}
