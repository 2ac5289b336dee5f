/* Whole files in and out, with errors that name the file and the cause. */
#ifndef HARNESS_BASE_FILE_H
#define HARNESS_BASE_FILE_H

#include "harness/base/text.h"

/* Adds the file's bytes to `contents`. Refuses one of more than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct text *contents, struct error *error);
/* Creates or replaces the file. */
bool file_write(const char *path, const void *bytes, size_t length, struct error *error);
/* Whether the two paths lead to one file. Either may be NULL. */
bool is_same_file(const char *a, const char *b);
/* `path` as seen from the folder that holds `file`; the caller frees it. */
NEVER_NULL char *path_beside(const char *file, const char *path);

/* The last part of `path`, without its extension. */
NEVER_NULL const char *path_stem(struct arena *arena, const char *path);

#endif
