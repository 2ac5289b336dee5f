/* The buffer that a store's `get` fills, with nothing after it that the store can write unnoticed:
 * first a fence of known bytes, then memory that faults.
 */
#ifndef HARNESS_ENGINE_VALUE_BUFFER_H
#define HARNESS_ENGINE_VALUE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { VALUE_FENCE = 16, VALUE_SMALL = 64 };

struct value_buffer {
    uint8_t *bytes; /* aligned for any type */
    uint32_t capacity;
    uint32_t used; /* bytes that the last call may have written */
    uint8_t *end;  /* of the fence, which is one to two times VALUE_FENCE long */
    void *mapping;
    size_t mapped;
};

void value_buffer_open(struct value_buffer *buffer, uint32_t capacity);
void value_buffer_close(struct value_buffer *buffer);

static const uint8_t value_fence[VALUE_FENCE] = {0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7,
                                                 0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7, 0xB7};

/* Zeroes it, so that no earlier answer shows through, and puts up the fence. */
static inline void value_buffer_clear(struct value_buffer *buffer)
{
    uint8_t *after = buffer->bytes + buffer->capacity;

    /* A fixed size compiles to a few stores. */
    memset(buffer->capacity < VALUE_SMALL ? after - VALUE_SMALL : buffer->bytes, 0, VALUE_SMALL);
    if (buffer->used > VALUE_SMALL)
        memset(buffer->bytes, 0, buffer->used);
    buffer->used = buffer->capacity;
    memcpy(after, value_fence, VALUE_FENCE);
    memcpy(buffer->end - VALUE_FENCE, value_fence, VALUE_FENCE);
}

static inline bool value_buffer_overran(const struct value_buffer *buffer)
{
    return memcmp(buffer->bytes + buffer->capacity, value_fence, VALUE_FENCE) != 0 ||
           memcmp(buffer->end - VALUE_FENCE, value_fence, VALUE_FENCE) != 0;
}

#endif
