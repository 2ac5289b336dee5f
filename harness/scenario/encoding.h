/* Text files, however they were saved. Every reader gets its input through here. */
#ifndef HARNESS_SCENARIO_ENCODING_H
#define HARNESS_SCENARIO_ENCODING_H

#include "harness/base/text.h"

/* Stands for bytes whose code page cannot be told. They may be in a comment, but not in a value. */
#define UNREADABLE "\xEF\xBF\xBD"
#define UNREADABLE_CAUSE "has letters in an unknown code page; save the file as UTF-8"

/* Fills the empty `out` with UTF-8 that has no byte-order mark and no NUL, and whose lines end in "\n".
 * `path` is for messages. */
bool decode_text(const char *path, const char *bytes, size_t length, struct text *out,
                 struct error *error);
/* The same from a file of at most `limit` bytes. */
bool decode_file(const char *path, size_t limit, struct text *out, struct error *error);

/* The line and column, in characters, of byte `offset`. */
struct position position_of(const char *path, const char *text, size_t offset);

#endif
