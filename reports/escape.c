/* Keeps users' text as text. Every style but the shell's cleans each character, then quotes it. */
#include "reports/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { REPLACEMENT = 0xFFFD, CONTROL_PICTURES = 0x2400, DELETE_PICTURE = 0x2421, UTF8_MAX = 4 };

struct reader {
    const uint8_t *next;
    const uint8_t *end;
};

/* Takes one character, or one byte of an invalid sequence. */
static uint32_t decode(struct reader *reader)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t lead = *reader->next++;
    if (lead < 0x80)
        return lead;
    const size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || (size_t)(reader->end - reader->next) < more)
        return REPLACEMENT;
    uint32_t code = lead & (0x3FU >> more);
    for (size_t i = 0; i < more; i++) {
        if ((reader->next[i] & 0xC0) != 0x80)
            return REPLACEMENT;
        code = code << 6 | (reader->next[i] & 0x3FU);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return REPLACEMENT;
    reader->next += more;
    return code;
}

static size_t encode(uint32_t code, uint8_t bytes[UTF8_MAX])
{
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    for (size_t i = more; i > 0; i--, code >>= 6)
        bytes[i] = (uint8_t)(0x80 | (code & 0x3F));
    bytes[0] = (uint8_t)(leads[more] | code);
    return more + 1;
}

static uint32_t visible(uint32_t code)
{
    static const struct {
        uint32_t first, last;
    } unseen[] = {{0x80, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}, {0xFFFE, 0xFFFF}};
    if (code < 0x20)
        return CONTROL_PICTURES + code;
    if (code == 0x7F)
        return DELETE_PICTURE;
    for (size_t i = 0; i < sizeof unseen / sizeof *unseen; i++)
        if (code >= unseen[i].first && code <= unseen[i].last)
            return REPLACEMENT;
    return code;
}

static bool is_one_of(uint32_t code, const char *set)
{
    return code != 0 && code < 0x80 && strchr(set, (int)code) != NULL;
}

static bool is_harmless(uint32_t code)
{
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') ||
           (code >= '0' && code <= '9') || is_one_of(code, "_-./,:=+");
}

static void put_plain(FILE *out, uint32_t code)
{
    uint8_t bytes[UTF8_MAX];
    fwrite(bytes, 1, encode(code, bytes), out);
}

static void put_xml(FILE *out, uint32_t code)
{
    static const char *const entities[] = {
        ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;"};
    if (code < sizeof entities / sizeof *entities && entities[code] != NULL)
        fputs(entities[code], out);
    else
        put_plain(out, code);
}

static void put_markdown(FILE *out, uint32_t code, uint32_t following)
{
    if (is_one_of(code, "\\`*_[]<>|~&$#@") || (code == ':' && following == '/'))
        fputc('\\', out);
    put_plain(out, code);
}

/* Gnuplot substitutes `commands` and @macros before it reads octal escapes, so those are safe. After
 * that it still acts on "\U+", "\n" and, in SVG, "&#x": a zero-width space breaks these up.
 * An escape that starts with 0 has four digits there, so a shorter one would swallow a digit. */
static void put_gnuplot(FILE *out, uint32_t code, uint32_t following)
{
    uint8_t bytes[UTF8_MAX];
    const size_t size = encode(code, bytes);
    for (size_t i = 0; i < size; i++)
        fprintf(out, is_harmless(code) || code == ' ' ? "%c" : "\\%04o", bytes[i]);
    if (code == '\\' || (code == '&' && following == '#'))
        fputs("\\342\\200\\213", out);
}

static void put(FILE *out, enum escape style, uint32_t code, uint32_t following)
{
    if (style == ESCAPE_XML_LINES && code == '\r' && following == '\n')
        return;
    if (style != ESCAPE_XML_LINES || !is_one_of(code, "\n\t"))
        code = visible(code);
    if ((style == ESCAPE_CSV && code == '"') || (style == ESCAPE_TIC && code == '%'))
        fputc((int)code, out);
    if (style == ESCAPE_XML || style == ESCAPE_XML_LINES)
        put_xml(out, code);
    else if (style == ESCAPE_MARKDOWN)
        put_markdown(out, code, following);
    else if (style == ESCAPE_GNUPLOT || style == ESCAPE_TIC)
        put_gnuplot(out, code, following);
    else
        put_plain(out, code);
}

static bool looks_like_formula(struct reader reader)
{
    while (reader.next < reader.end && *reader.next == ' ')
        reader.next++;
    return reader.next < reader.end && is_one_of(*reader.next, "=+-@");
}

/* Bare if it can be, else 'quoted', else $'quoted' with whatever cannot be shown in octal. */
static void write_shell_word(FILE *out, struct reader word)
{
    bool bare = word.next < word.end;
    bool printable = true;
    for (struct reader reader = word; reader.next < reader.end;) {
        const uint32_t code = decode(&reader);
        bare = bare && is_harmless(code);
        printable = printable && code != REPLACEMENT && visible(code) == code;
    }
    fputs(bare ? "" : printable ? "'" : "$'", out);
    for (const uint8_t *byte = word.next; byte < word.end; byte++) {
        if (!printable && !is_harmless(*byte))
            fprintf(out, "\\%03o", *byte);
        else if (*byte == '\'')
            fputs("'\\''", out);
        else
            fputc(*byte, out);
    }
    fputs(bare ? "" : "'", out);
}

void escape_write(FILE *out, enum escape style, const char *text, size_t size)
{
    struct reader reader = {(const uint8_t *)text, (const uint8_t *)text + size};
    if (style == ESCAPE_SHELL) {
        write_shell_word(out, reader);
        return;
    }
    const bool quoted = style == ESCAPE_CSV || style == ESCAPE_GNUPLOT || style == ESCAPE_TIC;
    fputs(quoted ? "\"" : "", out);
    if (style == ESCAPE_CSV && looks_like_formula(reader))
        fputc('\'', out);
    while (reader.next < reader.end) {
        const uint32_t code = decode(&reader);
        put(out, style, code, reader.next < reader.end ? *reader.next : 0);
    }
    fputs(quoted ? "\"" : "", out);
}
