/* Allocation that cannot fail: when memory runs out, the program says so and exits with status 3. */
#ifndef HARNESS_BASE_ALLOC_H
#define HARNESS_BASE_ALLOC_H

#include "harness/base/error.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define NEVER_NULL __attribute__((returns_nonnull))

_Noreturn void out_of_memory(void);

/* Release all of these with `free`. */
NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2);
/* Makes room for `needed` items of `size` bytes, doubling `*capacity` as it goes. */
NEVER_NULL void *xgrow(void *items, size_t *capacity, size_t needed, size_t size);

/* Many blocks with one lifetime. Starts as {0}. */
struct arena {
    struct arena_chunk *chunks;
    size_t used; /* of the newest chunk */
};

/* Zeroed, and aligned for any type. */
NEVER_NULL void *arena_alloc(struct arena *arena, size_t count, size_t size);
/* A copy of `length` bytes with a NUL after them. */
NEVER_NULL char *arena_copy(struct arena *arena, const void *bytes, size_t length);
NEVER_NULL char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
void arena_free(struct arena *arena);

#endif
