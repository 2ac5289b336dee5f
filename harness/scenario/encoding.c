/* A byte-order mark decides the encoding. Without one, zero bytes near the start mean UTF-16, and text
 * that is not valid UTF-8 is taken as Windows-1252, except where it does not look like it.
 */
#include "harness/scenario/encoding.h"

#include "harness/base/file.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

enum { SNIFFED_BYTES = 256, DOS_END_OF_FILE = 0x1A, MOST_ACCENTS = 2, CODE_PAGE_GAP = 0x81 };

struct encoding {
    const char *name;
    const char *mark;
    size_t mark_length;
};

static const struct encoding marked[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4}, {"UTF-32BE", "\0\0\xFE\xFF", 4}, {"UTF-16LE", "\xFF\xFE", 2},
    {"UTF-16BE", "\xFE\xFF", 2},     {"UTF-8", "\xEF\xBB\xBF", 3},
};
static const char code_page[] = "WINDOWS-1252";

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length)
{
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

static bool is_utf8(const char *bytes, size_t length)
{
    uint32_t code = 0;
    for (size_t at = 0; at < length;) {
        size_t used = utf8_decode(bytes + at, length - at, &code);
        if (!used) {
            return false;
        }
        at += used;
    }
    return true;
}

static struct encoding detect(const char *bytes, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(marked); i++) {
        if (starts_with(bytes, length, marked[i].mark, marked[i].mark_length)) {
            return marked[i];
        }
    }
    size_t sniffed = length < SNIFFED_BYTES ? length : SNIFFED_BYTES;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sniffed; i++) {
        zeros[i % 2] += bytes[i] == '\0';
    }
    if (zeros[0] > 4 * zeros[1] + sniffed / 16 || zeros[1] > 4 * zeros[0] + sniffed / 16) {
        return (struct encoding){.name = zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE"};
    }
    return (struct encoding){.name = is_utf8(bytes, length) ? "UTF-8" : code_page};
}

static bool convert(const char *path, const char *name, const char *bytes, size_t length,
                    struct text *out, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1) {
        return error_at(error, (struct position){.file = path},
                        "this system cannot read %s; save the file as UTF-8", name);
    }
    char *in = (char *)bytes;
    bool broken = false;
    while (length && !broken) {
        char block[4096];
        char *end = block;
        size_t room = sizeof block;
        broken = iconv(converter, &in, &length, &end, &room) == (size_t)-1 && errno != E2BIG;
        text_add_bytes(out, block, sizeof block - room);
        if (broken && name == code_page) { /* one of its five gaps: a letter of another code page */
            text_add(out, UNREADABLE);
            in++;
            length--;
            broken = false;
        }
    }
    iconv_close(converter);
    return !broken || error_at(error, position_of(path, text_string(out), out->length),
                               "the file starts as %s but is not valid here; save it as UTF-8", name);
}

/* Western text has few bytes past ASCII in a row, and they are hardly ever valid UTF-8. Other runs are
 * from another code page, or from a UTF-8 file with a stray byte in it, and are made unreadable. */
static bool convert_code_page(const char *path, const char *bytes, size_t length, struct text *out,
                              struct error *error)
{
    struct text copy = {0};
    text_add_bytes(&copy, bytes, length);
    for (size_t at = 0; at < length; at++) {
        size_t run = 0;
        while (at + run < length && bytes[at + run] & 0x80) {
            run++;
        }
        if (run > MOST_ACCENTS || is_utf8(bytes + at, run)) {
            memset(copy.data + at, CODE_PAGE_GAP, run);
        }
        at += run;
    }
    bool ok = convert(path, code_page, copy.data, length, out, error);
    text_free(&copy);
    return ok;
}

/* Takes "\r\n", "\r" and the "\r\r\n" of a file that was converted twice. */
static void unify_line_ends(struct text *text)
{
    size_t kept = 0;
    for (size_t at = 0; at < text->length; at++) {
        char c = text->data[at];
        if (c == '\r') {
            const char *next = &text->data[at + 1];
            at += next[0] == '\n' ? 1 : (next[0] == '\r' && next[1] == '\n') * 2U;
            c = '\n';
        }
        text->data[kept++] = c;
    }
    text->length = kept - (kept && text->data[kept - 1] == DOS_END_OF_FILE);
    text->data[text->length] = '\0';
}

bool decode_text(const char *path, const char *bytes, size_t length, struct text *out,
                 struct error *error)
{
    text_clear(out);
    if (starts_with(bytes, length, "PK\3\4", 4) || starts_with(bytes, length, "\xD0\xCF\x11\xE0", 4)) {
        return error_at(error, (struct position){path, 1, 1},
                        "this is a spreadsheet or an archive, not text; export it as text or CSV");
    }
    struct encoding encoding = detect(bytes, length);
    bytes += encoding.mark_length;
    length -= encoding.mark_length;
    if (encoding.name == code_page ? !convert_code_page(path, bytes, length, out, error)
                                   : !convert(path, encoding.name, bytes, length, out, error)) {
        return false;
    }
    unify_line_ends(out);
    size_t before_nul = strlen(out->data);
    return before_nul == out->length ||
           error_at(error, position_of(path, out->data, before_nul), "a zero byte: this is not text");
}

bool decode_file(const char *path, size_t limit, struct text *out, struct error *error)
{
    struct text raw = {0};
    bool ok =
        file_read(path, limit, &raw, error) && decode_text(path, raw.data, raw.length, out, error);
    text_free(&raw);
    return ok;
}

struct position position_of(const char *path, const char *text, size_t offset)
{
    struct position at = {path, 1, 1};
    for (size_t i = 0; i < offset; i++) {
        if (text[i] == '\n') {
            at.line++;
            at.column = 1;
        } else if ((text[i] & 0xC0) != 0x80) {
            at.column++;
        }
    }
    return at;
}
