#include "harness/base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Lengthens the text and returns where the new bytes go. */
static char *extend(struct text *text, size_t length)
{
    text->data = xgrow(text->data, &text->capacity, text->length + length + 1, 1);
    char *end = text->data + text->length;
    text->length += length;
    end[length] = '\0';
    return end;
}

void text_add_bytes(struct text *text, const void *bytes, size_t length)
{
    char *end = extend(text, length);
    if (length) {
        memcpy(end, bytes, length);
    }
}

void text_add(struct text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(struct text *text, char c)
{
    *extend(text, 1) = c;
}

void text_vprintf(struct text *text, const char *format, va_list args)
{
    va_list measured;
    va_copy(measured, args);
    int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (length >= 0) {
        (void)vsnprintf(extend(text, (size_t)length), (size_t)length + 1, format, args);
    }
}

void text_printf(struct text *text, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    text_vprintf(text, format, args);
    va_end(args);
}

void text_add_hex(struct text *text, const void *bytes, size_t length)
{
    static const char digits[] = "0123456789abcdef";
    const uint8_t *in = bytes;
    char *out = extend(text, 2 * length);
    for (size_t i = 0; i < length; i++) {
        *out++ = digits[in[i] >> 4];
        *out++ = digits[in[i] & 0xF];
    }
}

size_t utf8_decode(const char *bytes, size_t length, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *in = (const uint8_t *)bytes;
    if (length && in[0] < 0x80) {
        *code = in[0];
        return 1;
    }
    if (!length || in[0] < 0xC0 || in[0] > 0xF4) {
        return 0;
    }
    size_t count = 2U + (in[0] >= 0xE0) + (in[0] >= 0xF0);
    *code = in[0] & (0x7FU >> count);
    for (size_t i = 1; i < count; i++) {
        if (i == length || (in[i] & 0xC0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (in[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least[count] || *code > 0x10FFFF || surrogate ? 0 : count;
}

/* Controls, what YAML forbids or takes for a line break, and the mark of an unreadable byte. */
static bool needs_escape(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || (code >= 0xFFFD && code <= 0xFFFF);
}

void text_add_json(struct text *text, const char *string)
{
    const char *end = string + strlen(string);
    text_add_char(text, '"');
    while (string < end) {
        uint32_t code = 0;
        size_t length = utf8_decode(string, (size_t)(end - string), &code);
        if (!length) {
            text_add(text, "\\ufffd");
        } else if (code == '"' || code == '\\') {
            text_printf(text, "\\%c", (char)code);
        } else if (code == '\n') {
            text_add(text, "\\n");
        } else if (needs_escape(code)) {
            text_printf(text, "\\u%04" PRIx32, code);
        } else {
            text_add_bytes(text, string, length);
        }
        string += length ? length : 1;
    }
    text_add_char(text, '"');
}

void text_add_shell(struct text *text, const char *word)
{
    static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
                                "0123456789_-+=.,:/@%";
    if (*word && !word[strspn(word, plain)]) {
        text_add(text, word);
        return;
    }
    text_add_char(text, '\'');
    for (; *word; word++) {
        if (*word == '\'') {
            text_add(text, "'\\''");
        } else {
            text_add_char(text, *word);
        }
    }
    text_add_char(text, '\'');
}

void text_add_count(struct text *text, uint64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    for (int i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0) {
            text_add_char(text, ',');
        }
        text_add_char(text, digits[i]);
    }
}

void text_add_size(struct text *text, uint64_t bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB"};
    size_t unit = 0;
    for (; bytes && bytes % 1024 == 0 && unit + 1 < COUNT_OF(units); unit++) {
        bytes /= 1024;
    }
    text_add_count(text, bytes);
    text_printf(text, " %s", units[unit]);
}

const char *text_string(const struct text *text)
{
    return text->data ? text->data : "";
}

char *text_take(struct text *text)
{
    char *string = text->data ? text->data : xstrdup("");
    *text = (struct text){0};
    return string;
}

void text_clear(struct text *text)
{
    text->length = 0;
    extend(text, 0);
}

void text_free(struct text *text)
{
    free(text->data);
    *text = (struct text){0};
}
