/* Rewrites gnuplot's SVG, tag by tag.
 *
 * 1. Users' text stands only between tags, where gnuplot has escaped '<'. Ids are not sought in it.
 * 2. What draws nothing is left out: the prolog, gnuplot's own titles, empty groups, unused markers.
 */
#include "reports/svg.h"

#include "reports/escape.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static bool starts_with(const char *at, const char *end, const char *prefix)
{
    const size_t size = strlen(prefix);
    return (size_t)(end - at) >= size && memcmp(at, prefix, size) == 0;
}

/* Just past the first `mark`, or `end`. */
static const char *past(const char *at, const char *end, const char *mark)
{
    const char *found = memmem(at, (size_t)(end - at), mark, strlen(mark));
    return found != NULL ? found + strlen(mark) : end;
}

static const char *past_space(const char *at, const char *end)
{
    while (at < end && (*at == ' ' || *at == '\t' || *at == '\n'))
        at++;
    return at;
}

/* Returns `at` if the element there is needed, else what follows it. */
static const char *past_needless(const char *at, const char *end)
{
    if (starts_with(at, end, "<?"))
        return past(at, end, "?>");
    if (starts_with(at, end, "<!"))
        return past(at, end, ">");
    if (starts_with(at, end, "<title>"))
        return past(at, end, "</title>");
    if (starts_with(at, end, "<desc>"))
        return past(at, end, "</desc>");
    if (starts_with(at, end, "<defs>")) {
        const char *after = past(at, end, "</defs>");
        const bool used = past(after, end, "<use ") < end || past(after, end, "url(#") < end;
        return used ? at : after;
    }
    const char *content = past_space(past(at, end, ">"), end);
    return starts_with(at, end, "<g ") && starts_with(content, end, "</g>") ? content + 4 : at;
}

static size_t match(const char *at, const char *end, const char *const words[], size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*at == words[i][0] && starts_with(at, end, words[i]))
            return strlen(words[i]);
    return 0;
}

static void write_tag(FILE *out, const char *at, const char *end, size_t number)
{
    static const char *const before_id[] = {" id=\"", " id='", "href=\"#", "href='#", "url(#"};
    static const char *const defaults[] = {" stroke-linecap=\"butt\"", " stroke-linejoin=\"miter\""};
    while (at < end) {
        const size_t lead = match(at, end, before_id, COUNT(before_id));
        const size_t skipped = match(at, end, defaults, COUNT(defaults));
        if (lead > 0)
            fprintf(out, "%.*sp%zu-", (int)lead, at, number);
        else if (skipped == 0)
            fputc(*at++, out);
        at += lead + skipped;
    }
}

/* Gnuplot leaves '>' as it is, but XML forbids "]]>". Returns the next tag. */
static const char *write_text(FILE *out, const char *at, const char *end)
{
    for (; at < end && *at != '<'; at++)
        if (*at == '>')
            fputs("&gt;", out);
        else
            fputc(*at, out);
    return at;
}

void svg_write(FILE *out, struct bytes svg, size_t number, const char *label)
{
    const char *end = svg.data + svg.size;
    for (const char *at = svg.data; at < end;) {
        const char *next = *at == '<' ? past_needless(at, end) : past_space(at, end);
        if (next > at && (next == end || *next == '<' || *at == '<')) {
            at = next;
            continue;
        }
        if (*at != '<') {
            next = write_text(out, at, end);
        } else if (starts_with(at, end, "<svg")) {
            next = past(at, end, ">");
            fputs("<svg role=\"img\" style=\"image-rendering:pixelated\" aria-label=\"", out);
            escape_write(out, ESCAPE_XML, label, strlen(label));
            fputc('"', out);
            write_tag(out, at + strlen("<svg"), next, number);
        } else {
            next = past(at, end, ">");
            write_tag(out, at, next, number);
        }
        at = next;
    }
    fputc('\n', out);
}
