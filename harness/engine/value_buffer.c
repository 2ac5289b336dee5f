#include "harness/engine/value_buffer.h"

#include "harness/base/alloc.h"

#include <sys/mman.h>

/* A multiple of any host's page size, and more than a torn 16-bit length reaches. */
enum { MARGIN = 128 * 1024 };

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

void value_buffer_open(struct value_buffer *buffer, uint32_t capacity)
{
    size_t fenced = round_up(capacity, VALUE_FENCE) + VALUE_FENCE;
    size_t writable = round_up(fenced + VALUE_SMALL, MARGIN);
    uint8_t *mapping = mmap(NULL, writable + MARGIN, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (mapping == MAP_FAILED || mprotect(mapping, writable, PROT_READ | PROT_WRITE) != 0)
        out_of_memory();
    *buffer = (struct value_buffer){.bytes = mapping + writable - fenced,
                                    .capacity = capacity,
                                    .end = mapping + writable,
                                    .mapping = mapping,
                                    .mapped = writable + MARGIN};
}

void value_buffer_close(struct value_buffer *buffer)
{
    munmap(buffer->mapping, buffer->mapped);
}
