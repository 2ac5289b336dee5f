#include "harness/base/alloc.h"

#include "harness/base/text.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 16, CHUNK_BYTES = 16384 };

struct arena_chunk {
    struct arena_chunk *older;
    size_t size;
    alignas(max_align_t) unsigned char bytes[];
};

_Noreturn void out_of_memory(void)
{
    (void)fputs("brownout: out of memory\n", stderr);
    _Exit(EXIT_TOOL_FAILED);
}

static void *checked(void *block)
{
    if (!block) {
        out_of_memory();
    }
    return block;
}

/* At least 1, and small enough that a header or padding can be added to it. */
static size_t total_size(size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 2) {
        out_of_memory();
    }
    return total ? total : 1;
}

void *xmalloc(size_t size)
{
    return checked(malloc(total_size(1, size)));
}

void *xcalloc(size_t count, size_t size)
{
    return checked(calloc(1, total_size(count, size)));
}

char *xstrdup(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(xmalloc(size), text, size);
}

char *xasprintf(const char *format, ...)
{
    struct text text = {0};
    va_list args;
    va_start(args, format);
    text_vprintf(&text, format, args);
    va_end(args);
    return text_take(&text);
}

void *xgrow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity) {
        return items;
    }
    size_t doubled = *capacity ? total_size(*capacity, 2) : FIRST_CAPACITY;
    *capacity = doubled > needed ? doubled : needed;
    return checked(realloc(items, total_size(*capacity, size)));
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    const size_t padding = alignof(max_align_t) - 1;
    size_t total = (total_size(count, size) + padding) & ~padding;
    if (!arena->chunks || total > arena->chunks->size - arena->used) {
        size_t chunk_size = total > CHUNK_BYTES ? total : CHUNK_BYTES;
        struct arena_chunk *chunk = xcalloc(1, sizeof *chunk + chunk_size);
        chunk->older = arena->chunks;
        chunk->size = chunk_size;
        *arena = (struct arena){.chunks = chunk};
    }
    void *block = arena->chunks->bytes + arena->used;
    arena->used += total;
    return block;
}

char *arena_copy(struct arena *arena, const void *bytes, size_t length)
{
    char *copy = arena_alloc(arena, length + 1, 1);
    return length ? memcpy(copy, bytes, length) : copy;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    struct text text = {0};
    va_list args;
    va_start(args, format);
    text_vprintf(&text, format, args);
    va_end(args);
    char *copy = arena_copy(arena, text.data, text.length);
    text_free(&text);
    return copy;
}

void arena_free(struct arena *arena)
{
    while (arena->chunks) {
        struct arena_chunk *older = arena->chunks->older;
        free(arena->chunks);
        arena->chunks = older;
    }
    arena->used = 0;
}
