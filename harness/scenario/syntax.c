#include "harness/scenario/syntax.h"

#include "harness/scenario/encoding.h"
#include "harness/scenario/quantity.h"

#include <string.h>

enum { MAX_DIRECTIVES = 16 };

static const struct hint {
    const char *problem;
    const char *advice;
} hints[] = {
    {"mapping values are not allowed",
     "check this line's indentation and the colon on the line above; quote a value that holds ': '"},
    {"could not find expected ':'", "a key needs a colon and a space after it"},
    {"did not find expected key", "check this line's indentation"},
    {"did not find expected '-'", "check this line's indentation"},
    {"block sequence entries are not allowed", "a list starts on a line of its own"},
    {"did not find expected ',' or", "a comma or a closing bracket is missing"},
    {"found unexpected end of stream", "a quote is never closed"},
    {"found unknown escape", "write a path with / or in single quotes"},
    {"cannot start any token", "quote a value that starts with @, % or `"},
};

static const char *next_line(const char *line)
{
    const char *end = strchrnul(line, '\n');
    return end + (*end == '\n');
}

/* Text from a web page may have a no-break space after the key that starts a line. */
static const char *false_space_after_key(const char *line)
{
    line += strspn(line, " -{");
    size_t key = strspn(line, "abcdefghijklmnopqrstuvwxyz_.");
    return key && line[key] == ':' && space_length(line + key + 1) > 1 ? line + key + 1 : NULL;
}

bool syntax_prepare(const char *path, char *text, struct error *error)
{
    size_t directives = 0;
    for (size_t start = 0; text[start]; start = (size_t)(next_line(text + start) - text)) {
        char *line = text + start;
        size_t indent = strspn(line, " \t");
        if (!line[indent] || line[indent] == '\n' || line[indent] == '#') {
            memset(line, ' ', indent);
        } else if (space_length(line + indent)) {
            return error_at(error, position_of(path, text, start + indent),
                            "a no-break space is used for indentation; use plain spaces");
        }
        const char *false_space = false_space_after_key(line);
        if (false_space) {
            return error_at(error, position_of(path, text, (size_t)(false_space - text)),
                            "a no-break space follows the colon; use a plain space");
        }
        directives += *line == '%';
        if (directives > MAX_DIRECTIVES) {
            return error_at(error, position_of(path, text, start),
                            "more than the limit of %d directives", MAX_DIRECTIVES);
        }
    }
    return true;
}

/* The column of a tab in the indentation of a line, list dashes included, or 0. */
static uint32_t tab_column(const char *text, uint32_t line)
{
    for (; line > 1; line--) {
        text = next_line(text);
    }
    const char *tab = memchr(text, '\t', strspn(text, " \t-"));
    return tab ? (uint32_t)(tab - text) + 1 : 0;
}

static struct position position_of_mark(const char *path, yaml_mark_t mark)
{
    return (struct position){path, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

struct position syntax_explain(const yaml_parser_t *parser, const char *path, const char *text,
                               char **cause)
{
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (parser->error == YAML_READER_ERROR) {
        *cause = xstrdup(problem);
        return position_of(path, text, parser->problem_offset);
    }
    struct position at = position_of_mark(path, parser->problem_mark);
    uint32_t tab = parser->error == YAML_SCANNER_ERROR ? tab_column(text, at.line) : 0;
    if (tab) {
        *cause = xstrdup("a tab is used for indentation; YAML needs spaces");
        return (struct position){path, at.line, tab};
    }
    struct text words = {0};
    text_add(&words, problem);
    if (parser->context && strstr(parser->context, "simple key")) {
        at = position_of_mark(path, parser->context_mark);
    } else if (parser->context && parser->context_mark.line != parser->problem_mark.line) {
        text_printf(&words, " (%s that starts on line %zu)", parser->context,
                    parser->context_mark.line + 1);
    }
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        if (strstr(problem, hints[i].problem)) {
            text_printf(&words, "; %s", hints[i].advice);
        }
    }
    *cause = text_take(&words);
    return at;
}
