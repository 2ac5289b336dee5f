/* The store's heap: one block of address space, so that a power cut frees everything at once.
 *
 * 1. Blocks made by constructors lie below the floor, and are restored like statics.
 * 2. Everything above the top is zero, so addresses and contents follow from this boot's calls alone.
 * 3. Outside a run, and for blocks that libc made, these calls pass through to libc.
 */
#ifndef HARNESS_PLUGIN_HEAP_H
#define HARNESS_PLUGIN_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* NULL when the heap is full. `alignment` is a power of two. */
void *heap_allocate(size_t size, size_t alignment);
void *heap_allocate_zeroed(size_t size);
void *heap_resize(void *block, size_t size);
/* Ends the run as a crash if the block is not a live one. */
void heap_free(void *block);
size_t heap_block_size(void *block);

/* Has AddressSanitizer report any access outside the live blocks. */
void heap_set_fenced(bool fenced);
/* Puts those fences back after blocks were copied in. */
void heap_mend_fences(void);

struct span {
    uint8_t *start;
    size_t size;
};

/* Raises the floor over all blocks so far, and returns what lies below it. */
struct span heap_keep_blocks(void);
/* Frees every block above the floor. */
void heap_reset(void);

/* The heap above the floor is these two spans. To restore it, copy both back after a reset. */
struct span heap_bookkeeping(void);
struct span heap_contents(void);

#endif
