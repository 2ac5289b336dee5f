/* A string that grows. Starts as {0}; once anything is added, `data` ends with a NUL. */
#ifndef HARNESS_BASE_TEXT_H
#define HARNESS_BASE_TEXT_H

#include "harness/base/alloc.h"

struct text {
    char *data;
    size_t length;
    size_t capacity;
};

void text_add(struct text *text, const char *string);
void text_add_char(struct text *text, char c);
void text_add_bytes(struct text *text, const void *bytes, size_t length);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(struct text *text, const char *format, va_list args) PRINTF_LIKE(2, 0);

/* Two lower-case digits for each byte. */
void text_add_hex(struct text *text, const void *bytes, size_t length);
/* In double quotes, as JSON and YAML both read it. A byte that is not UTF-8 becomes U+FFFD. */
void text_add_json(struct text *text, const char *string);
/* As one word for a POSIX shell, quoted only where it must be. */
void text_add_shell(struct text *text, const char *word);
/* As in 1,234,567. */
void text_add_count(struct text *text, uint64_t count);
/* As in "4 KiB", or "100 B" where no larger unit divides it. */
void text_add_size(struct text *text, uint64_t bytes);

/* The string so far; valid until the next change. */
NEVER_NULL const char *text_string(const struct text *text);
/* Hands the string to the caller to `free`, and leaves `text` empty. */
NEVER_NULL char *text_take(struct text *text);
void text_clear(struct text *text);
void text_free(struct text *text);

/* Reads one well-formed UTF-8 character into `*code` and returns its length, or returns 0. */
size_t utf8_decode(const char *bytes, size_t length, uint32_t *code);

#endif
