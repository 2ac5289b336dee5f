#include "harness/scenario/reader.h"

#include "harness/base/file.h"
#include "harness/base/names.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

void reader_free(struct reader *reader)
{
    memo_free(&reader->chips);
    memo_free(&reader->images);
    memo_free(&reader->recordings);
    memo_free(&reader->step_lists);
}

bool reader_fail(struct reader *reader, struct position at, const char *format, ...)
{
    if (!reader->failed) {
        va_list args;
        va_start(args, format);
        error_at_v(reader->error, at, format, args);
        va_end(args);
    }
    reader->failed = true;
    return false;
}

bool reader_accept(struct reader *reader, struct field field, const char *cause)
{
    return !cause || reader_fail(reader, field.node->position, "%s: '%.80s' %s", field.name,
                                 field.node->text, cause);
}

struct field field_of(const struct node *mapping, const char *name)
{
    return (struct field){name, node_get(mapping, name)};
}

struct field field_needed(struct reader *reader, struct field owner, const char *name)
{
    struct field field = field_of(owner.node, name);
    if (!field.node) {
        reader_fail(reader, owner.node->position, "%s needs '%s'", owner.name, name);
    }
    return field;
}

/* YAML reads "pages:8" as one word. */
static bool lacks_space_after_colon(const char *text)
{
    size_t word = strspn(text, "abcdefghijklmnopqrstuvwxyz_");
    return word && text[word] == ':' && text[word + 1] && text[word + 1] != ' ';
}

bool read_kind(struct reader *reader, struct field field, enum node_kind kind)
{
    static const char *const kinds[] = {[NODE_NULL] = "nothing",
                                        [NODE_SCALAR] = "a single value",
                                        [NODE_LIST] = "a list",
                                        [NODE_MAPPING] = "a mapping of keys to values"};
    const struct node *node = field.node;
    if (reader->failed || !node || node->kind == kind) {
        return node && !reader->failed;
    }
    if (node->kind != NODE_SCALAR) {
        return reader_fail(reader, node->position, "%s must be %s, not %s", field.name, kinds[kind],
                           kinds[node->kind]);
    }
    return reader_fail(reader, node->position, "%s must be %s, not '%.40s'%s", field.name, kinds[kind],
                       node->text,
                       lacks_space_after_colon(node->text) ? "; a colon needs a space after it" : "");
}

static bool is_among(const char *const *names, const char *word)
{
    int index = name_index(names, word);
    return index >= 0 && strcmp(names[index], word) == 0;
}

static bool refuse_key(struct reader *reader, const struct node *key, const char *owner,
                       const char *const *keys)
{
    const char *hint = NULL;
    if (lacks_space_after_colon(key->text)) {
        hint = "a colon needs a space after it";
    } else if (isdigit((unsigned char)key->text[0])) {
        hint = "inside {...} a comma ends the value, so write 10000 or 1.5";
    } else if (!keys[0]) {
        hint = arena_printf(reader->arena, "%s takes none", owner);
    }
    if (hint) {
        return reader_fail(reader, key->position, "unknown key '%.80s'; %s", key->text, hint);
    }
    reader->failed = true;
    return error_unknown(reader->error, key->position, "key", key->text, keys);
}

bool read_mapping(struct reader *reader, struct field field, const char *const *keys)
{
    if (!read_kind(reader, field, NODE_MAPPING)) {
        return false;
    }
    for (size_t i = 0; i < field.node->length; i++) {
        const struct node *key = node_key(field.node, i);
        if (!is_among(keys, key->text) && strncmp(key->text, "x-", 2) != 0) {
            return refuse_key(reader, key, field.name, keys);
        }
    }
    return true;
}

const char *read_text(struct reader *reader, struct field field)
{
    if (!read_kind(reader, field, NODE_SCALAR)) {
        return NULL;
    }
    bool whole = strlen(field.node->text) == field.node->length;
    return reader_accept(reader, field, whole ? NULL : "goes on past a zero byte") ? field.node->text
                                                                                   : NULL;
}

const char *read_name(struct reader *reader, struct field field)
{
    const char *name = read_text(reader, field);
    const char *cause = name && !*name ? "is empty" : NULL;
    for (const char *at = name; at && *at && !cause; at++) {
        cause = iscntrl((unsigned char)*at) ? "holds a line break or another control character" : NULL;
    }
    if (name && field.node->length > MAX_NAME_BYTES) {
        cause = arena_printf(reader->arena, "is longer than the limit of %d bytes", MAX_NAME_BYTES);
    }
    return reader_accept(reader, field, cause) ? name : NULL;
}

static const char *beside_scenario(struct reader *reader, const char *path)
{
    char *beside = path_beside(reader->path, path);
    const char *kept = arena_printf(reader->arena, "%s", beside);
    free(beside);
    return kept;
}

/* A path from --set may also be one from the working folder, as a shell completes it, and a path from
 * Windows may have backslashes. Each is tried only if the plain reading finds no file. */
const char *read_path(struct reader *reader, struct field field)
{
    const char *written = read_name(reader, field);
    if (!written) {
        return NULL;
    }
    char *slashed = arena_copy(reader->arena, written, field.node->length);
    for (char *at = strchr(slashed, '\\'); at; at = strchr(at, '\\')) {
        *at = '/';
    }
    const char *readings[] = {beside_scenario(reader, written), beside_scenario(reader, slashed),
                              field.node->position.line ? NULL : written};
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        if (readings[i] && access(readings[i], F_OK) == 0) {
            return readings[i];
        }
    }
    return readings[0];
}

bool read_readable(struct reader *reader, struct field field, const char *path)
{
    return path && (access(path, R_OK) == 0 ||
                    reader_fail(reader, field.node->position, "%s: cannot read '%s': %s", field.name,
                                path, strerror(errno)));
}

bool field_says(struct field field, const char *word)
{
    return node_is(field.node, NODE_SCALAR) && strcasecmp(field.node->text, word) == 0;
}

bool read_word(struct reader *reader, struct field field, const char *word)
{
    if (field_says(field, word)) {
        return true;
    }
    if (node_is(field.node, NODE_SCALAR) && isalpha((unsigned char)*field.node->text)) {
        reader_accept(reader, field, arena_printf(reader->arena, "is neither a number nor '%s'", word));
    }
    return false;
}

static int choose(struct reader *reader, struct position at, const char *word, const char *what,
                  const char *const *names)
{
    int index = name_index(names, word);
    if (index < 0 && !reader->failed) {
        reader->failed = true;
        error_unknown(reader->error, at, what, word, names);
    }
    return index;
}

int read_choice(struct reader *reader, struct field field, const char *what, const char *const *names)
{
    const char *word = read_text(reader, field);
    return word ? choose(reader, field.node->position, word, what, names) : -1;
}

uint32_t read_choices(struct reader *reader, struct field field, const char *what,
                      const char *const *names)
{
    uint32_t chosen = 0;
    bool is_list = node_is(field.node, NODE_LIST);
    size_t count = is_list ? field.node->length : 1;
    for (size_t i = 0; field.node && i < count && !reader->failed; i++) {
        struct field item = {field.name, is_list ? field.node->items[i] : field.node};
        const char *text = read_text(reader, item);
        char *words = xstrdup(text ? text : "");
        char *state = NULL;
        for (char *word = strtok_r(words, ", ", &state); word; word = strtok_r(NULL, ", ", &state)) {
            int index = choose(reader, item.node->position, word, what, names);
            chosen |= index < 0 ? 0 : 1U << index;
        }
        free(words);
    }
    return chosen;
}

bool read_switch(struct reader *reader, struct field field, bool fallback)
{
    const char *text = read_text(reader, field);
    bool value = false;
    return text && reader_accept(reader, field, parse_switch(text, &value)) ? value : fallback;
}

/* `text` is all or part of the field. */
static bool take_whole(struct reader *reader, struct field field, const char *text, enum unit unit,
                       uint64_t min, uint64_t max, uint64_t *value)
{
    const char *cause = parse_whole(text, unit, value);
    if (!cause && (*value < min || *value > max)) {
        struct text words = {0};
        if (*value < min) {
            text_add(&words, "is too small; the least is ");
        } else {
            text_add(&words,
                     *value > UINT32_MAX ? "overflows; the limit is " : "is past the limit of ");
        }
        (unit == UNIT_BYTES ? text_add_size : text_add_count)(&words, *value < min ? min : max);
        cause = arena_copy(reader->arena, words.data, words.length);
        text_free(&words);
    }
    return reader_accept(reader, field, cause);
}

uint64_t read_whole(struct reader *reader, struct field field, enum unit unit, uint64_t min,
                    uint64_t max, uint64_t fallback)
{
    const char *text = read_text(reader, field);
    uint64_t value = 0;
    return text && take_whole(reader, field, text, unit, min, max, &value) ? value : fallback;
}

uint32_t read_count(struct reader *reader, struct field field, uint32_t min, uint32_t max,
                    uint32_t fallback)
{
    return (uint32_t)read_whole(reader, field, UNIT_NONE, min, max, fallback);
}

struct range read_range(struct reader *reader, struct field field, enum unit unit, uint32_t max)
{
    const struct range none = {0, 0};
    if (node_is(field.node, NODE_LIST)) {
        reader_fail(reader, field.node->position,
                    "%s must be a number or a range such as 4..64, not a list", field.name);
    }
    const char *text = read_text(reader, field);
    if (!text) {
        return none;
    }
    const char *dots = strstr(text, "..");
    if (dots && (dots[2] == '.' || dots[2] == '=' || dots == text || !dots[2])) {
        reader_accept(reader, field,
                      "is not a range; write both ends with two dots between, as in 4..64");
        return none;
    }
    const char *first = dots ? arena_copy(reader->arena, text, (size_t)(dots - text)) : text;
    uint64_t low = 0;
    uint64_t high = 0;
    if (!take_whole(reader, field, first, unit, 0, max, &low) ||
        !take_whole(reader, field, dots ? dots + 2 : text, unit, 0, max, &high) ||
        !reader_accept(reader, field,
                       low > high ? "is a backwards range; write the lower end first" : NULL)) {
        return none;
    }
    return (struct range){(uint32_t)low, (uint32_t)high};
}

double read_real(struct reader *reader, struct field field, enum unit unit)
{
    const char *text = read_text(reader, field);
    double value = 0;
    return text && reader_accept(reader, field, parse_real(text, unit, &value)) ? value : 0;
}

double read_positive(struct reader *reader, struct field field, enum unit unit)
{
    double value = read_real(reader, field, unit);
    if (field.node && value < 1e-15) {
        reader_accept(reader, field, "must be above zero");
    }
    return value;
}
