#include "harness/plugin/heap.h"

#include "harness/plugin/checkers.h"
#include "harness/plugin/guard_state.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    HEAP_SIZE = 256 << 20,
    GRAIN = 16,
    CLASS_COUNT = 96,
    OVERRUN_WIPED = 256,     /* bytes past the top that a reset clears too */
    WIPE_BY_KERNEL = 1 << 20 /* from this size, dropping pages beats clearing them */
};

enum block_mark { MARK_LIVE = 0x6576696C, MARK_FREE = 0x65657266 };

/* Stands before each block. Blocks are named by their offset in the heap, which is never 0. */
struct header {
    uint32_t next_free;
    uint32_t size_class;
    uint32_t size;
    uint32_t mark;
};

static uint8_t *base;
static size_t floor_offset;
static bool is_fenced;

static struct {
    size_t used; /* above the floor */
    bool has_free_blocks;
    uint32_t free_lists[CLASS_COUNT];
} state;

/* Sizes rise by 16 bytes up to 128, then in four steps for each doubling. */
static size_t class_size(uint32_t size_class)
{
    if (size_class < 4)
        return (size_t)GRAIN * (size_class + 1);
    return (size_t)(5 + size_class % 4) * GRAIN << (size_class / 4 - 1);
}

static uint32_t class_for(size_t size)
{
    uint32_t size_class = 0;
    while (class_size(size_class + 3) < size)
        size_class += 4;
    while (class_size(size_class) < size)
        size_class++;
    return size_class;
}

static bool owns(const void *block)
{
    return base && (uintptr_t)block - (uintptr_t)base < HEAP_SIZE;
}

static bool reserve_address_space(void)
{
    if (!base) {
        void *mapping = mmap(NULL, HEAP_SIZE + OVERRUN_WIPED, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        base = mapping == MAP_FAILED ? NULL : mapping;
    }
    return base != NULL;
}

static struct header *header_of(void *block)
{
    return (struct header *)block - 1;
}

UNCHECKED static struct header *expect_mark(void *block, enum block_mark mark)
{
    size_t offset = (uintptr_t)block - (uintptr_t)base;
    struct header *header = header_of(block);
    if (offset >= GRAIN && offset < floor_offset + state.used && offset % GRAIN == 0) {
        if (header->mark == mark && header->size_class < CLASS_COUNT)
            return header;
        if (header->mark == MARK_FREE)
            guard_crash("freed a heap block twice");
    }
    guard_crash("damaged the heap, or freed a pointer that is not a block");
}

UNCHECKED static uint8_t *take_free_block(uint32_t size_class)
{
    uint8_t *block = base + state.free_lists[size_class];
    state.free_lists[size_class] = expect_mark(block, MARK_FREE)->next_free;
    return block;
}

static uint8_t *take_new_block(uint32_t size_class, size_t alignment)
{
    uintptr_t top = (uintptr_t)base + floor_offset + state.used;
    size_t offset = ((top + sizeof(struct header) + alignment - 1) & -alignment) - (uintptr_t)base;
    if (offset + class_size(size_class) > HEAP_SIZE)
        return NULL;
    state.used = offset + class_size(size_class) - floor_offset;
    return base + offset;
}

/* Opens the block's own bytes, and closes the rest up to the end of the next header. */
UNCHECKED static void fence(uint8_t *block)
{
    if (!is_fenced)
        return;
    const struct header *header = header_of(block);
    asan_poison(header, class_size(header->size_class) + 2 * sizeof *header);
    if (header->mark == MARK_LIVE)
        asan_unpoison(block, header->size);
}

static void remove_fences(void)
{
    if (is_fenced && base)
        asan_unpoison(base, floor_offset + state.used + sizeof(struct header));
}

UNCHECKED void heap_mend_fences(void)
{
    for (size_t offset = GRAIN; is_fenced && offset < floor_offset + state.used; offset += GRAIN) {
        const struct header *header = header_of(base + offset);
        /* Anything else is padding before an aligned block. */
        if ((header->mark == MARK_LIVE || header->mark == MARK_FREE) &&
            header->size_class < CLASS_COUNT) {
            fence(base + offset);
            offset += class_size(header->size_class);
        }
    }
}

void heap_set_fenced(bool fenced)
{
    remove_fences();
    is_fenced = fenced && under_asan();
    heap_mend_fences();
}

UNCHECKED void *heap_allocate(size_t size, size_t alignment)
{
    if (alignment < GRAIN)
        alignment = GRAIN;
    if (!guard_state.running) {
        void *block = NULL;
        return posix_memalign(&block, alignment, size) == 0 ? block : NULL;
    }
    if (size > HEAP_SIZE || alignment > HEAP_SIZE || !reserve_address_space())
        return NULL;
    uint32_t size_class = class_for(size);
    uint8_t *block = alignment == GRAIN && state.free_lists[size_class] != 0
                         ? take_free_block(size_class)
                         : take_new_block(size_class, alignment);
    if (!block)
        return NULL;
    struct header *header = header_of(block);
    header->size_class = size_class;
    header->size = (uint32_t)size;
    header->mark = MARK_LIVE;
    fence(block);
    return block;
}

void *heap_allocate_zeroed(size_t size)
{
    size_t used = state.used;
    void *block = heap_allocate(size, GRAIN);
    bool is_new = state.used != used;
    if (block && !is_new)
        memset(block, 0, size);
    return block;
}

UNCHECKED void heap_free(void *block)
{
    if (!owns(block)) {
        free(block);
        return;
    }
    struct header *header = expect_mark(block, MARK_LIVE);
    header->mark = MARK_FREE;
    header->next_free = state.free_lists[header->size_class];
    state.free_lists[header->size_class] = (uint32_t)((uint8_t *)block - base);
    state.has_free_blocks = true;
    fence(block);
}

UNCHECKED size_t heap_block_size(void *block)
{
    return owns(block) ? expect_mark(block, MARK_LIVE)->size : malloc_usable_size(block);
}

UNCHECKED void *heap_resize(void *block, size_t size)
{
    if (!block)
        return heap_allocate(size, GRAIN);
    if (size == 0) {
        heap_free(block);
        return NULL;
    }
    size_t old_size = heap_block_size(block);
    if (owns(block) && size <= class_size(header_of(block)->size_class)) {
        header_of(block)->size = (uint32_t)size;
        fence(block);
        return block;
    }
    void *moved = heap_allocate(size, GRAIN);
    if (moved) {
        memcpy(moved, block, old_size < size ? old_size : size);
        heap_free(block);
    }
    return moved;
}

struct span heap_keep_blocks(void)
{
    floor_offset += state.used;
    memset(&state, 0, sizeof state);
    return (struct span){base, floor_offset};
}

static void wipe(uint8_t *start, size_t size)
{
    if (size >= WIPE_BY_KERNEL) {
        size_t to_page = -(uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
        if (madvise(start + to_page, size - to_page, MADV_DONTNEED) == 0)
            size = to_page;
    }
    memset(start, 0, size);
}

void heap_reset(void)
{
    remove_fences();
    if (state.used > 0)
        wipe(base + floor_offset, state.used + OVERRUN_WIPED);
    if (state.has_free_blocks)
        memset(&state, 0, sizeof state);
    state.used = 0;
    heap_mend_fences();
}

struct span heap_bookkeeping(void)
{
    return (struct span){(uint8_t *)&state, sizeof state};
}

struct span heap_contents(void)
{
    return (struct span){base ? base + floor_offset : NULL, state.used};
}
