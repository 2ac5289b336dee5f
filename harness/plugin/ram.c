/* Small stretches of RAM are copied back whole. Large ones are watched: their pages are read-only
 * until first written, and only pages written since then are copied back.
 *
 * 1. A watched page that is read-only holds its initial bytes.
 * 2. A written page stays writable over resets, since the next boot most likely writes it too. All
 *    are sealed again now and then, so that the cost follows what recent boots wrote.
 */
#include "harness/plugin/ram.h"

#include "harness/base/alloc.h"
#include "harness/plugin/checkers.h"
#include "harness/plugin/hooks.h"
#include "harness/plugin/objects.h"
#include "harness/plugin/ram_state.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    LEAST_WATCHED_PAGES = 8,
    RESETS_BETWEEN_SEALS = 256 /* catching a write costs as much as copying some 50 pages */
};

struct region {
    uint8_t *start;
    size_t size;
    uint8_t *initial;
    /* Only where it is watched: the offsets of its writable pages. */
    size_t *written;
    volatile size_t written_count;
};

static struct region *regions;
static size_t region_count, region_capacity;
static size_t page_size;
static bool may_watch;
static uint32_t resets;

/* The sanitizer's `memcpy` would object to the gaps that it keeps between variables. */
UNCHECKED static void copy(uint8_t *to, const uint8_t *from, size_t size)
{
    typedef uint64_t __attribute__((may_alias, aligned(1))) word;
    if (!under_asan()) {
        memcpy(to, from, size);
        return;
    }
    size_t at = 0;
    for (; at + sizeof(word) <= size; at += sizeof(word))
        *(volatile word *)(to + at) = *(const word *)(from + at);
    for (; at < size; at++)
        *(volatile uint8_t *)(to + at) = from[at];
}

UNCHECKED static bool is_zero(const uint8_t *bytes, size_t size)
{
    uint8_t seen = 0;
    for (size_t i = 0; i < size; i++)
        seen |= bytes[i];
    return seen == 0;
}

static void seal(struct region *region)
{
    if (mprotect(region->start, region->size, PROT_READ) == 0)
        region->written_count = 0;
}

static void unseal(struct region *region)
{
    mprotect(region->start, region->size, PROT_READ | PROT_WRITE);
    for (size_t i = 0; i < region->size / page_size; i++)
        region->written[i] = i * page_size;
    region->written_count = region->size / page_size;
}

static void add_region(uint8_t *start, size_t size, bool watched)
{
    if (size == 0)
        return;
    regions = xgrow(regions, &region_capacity, region_count + 1, sizeof *regions);
    struct region *region = &regions[region_count++];
    *region = (struct region){.start = start, .size = size, .initial = xcalloc(size, 1)};
    /* Pages of zeros are left untouched, and so take no memory. */
    for (size_t at = 0; at < size; at += page_size) {
        size_t length = size - at < page_size ? size - at : page_size;
        if (!is_zero(start + at, length))
            copy(region->initial + at, start + at, length);
    }
    if (watched) {
        region->written = xcalloc(size / page_size, sizeof *region->written);
        unseal(region);
        seal(region);
    }
}

static void add_stretch(void *start, size_t size)
{
    uint8_t *bytes = start;
    size_t head = -(uintptr_t)start % page_size;
    size_t middle = size > head ? (size - head) / page_size * page_size : 0;
    if (!may_watch || middle < LEAST_WATCHED_PAGES * page_size) {
        add_region(bytes, size, false);
        return;
    }
    add_region(bytes, head, false);
    add_region(bytes + head, middle, true);
    add_region(bytes + head + middle, size - head - middle, false);
}

void ram_capture(bool watch)
{
    /* The kernel refuses to write to a sealed page, where the processor would have asked first. */
    static const char *const kernel_writers[] = {
        "read",       "pread",     "fread", "__read_", "__pread",       "__fread_", "recv",
        "getentropy", "getrandom", "stat",  "fstat",   "clock_gettime", "syscall",  NULL};
    page_size = (size_t)sysconf(_SC_PAGESIZE);
    may_watch = watch && !objects_import(kernel_writers);
    objects_each_writable(add_stretch);
    struct span kept[] = {heap_keep_blocks(), hooks_state()};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        add_stretch(kept[i].start, kept[i].size);
}

void ram_release(void)
{
    ram_reset();
    heap_set_fenced(false);
    while (region_count > 0) {
        struct region *region = &regions[--region_count];
        if (region->written)
            unseal(region);
        free(region->written);
        free(region->initial);
    }
}

bool ram_note_write(const void *address)
{
    for (struct region *region = regions; region != NULL && region < regions + region_count; region++) {
        size_t offset = (uintptr_t)address - (uintptr_t)region->start;
        if (!region->written || offset >= region->size)
            continue;
        offset -= offset % page_size;
        if (region->written_count == region->size / page_size)
            return false;
        /* Each lone page is a mapping of its own, and the kernel limits their number. */
        if (mprotect(region->start + offset, page_size, PROT_READ | PROT_WRITE) != 0) {
            unseal(region);
            return true;
        }
        region->written[region->written_count] = offset;
        region->written_count = region->written_count + 1;
        return true;
    }
    return false;
}

void ram_reset(void)
{
    bool is_time_to_seal = ++resets % RESETS_BETWEEN_SEALS == 0;
    for (size_t r = 0; r < region_count; r++) {
        struct region *region = &regions[r];
        if (!region->written) {
            copy(region->start, region->initial, region->size);
            continue;
        }
        size_t count = region->written_count;
        for (size_t i = 0; i < count; i++)
            copy(region->start + region->written[i], region->initial + region->written[i], page_size);
        if (is_time_to_seal && count > LEAST_WATCHED_PAGES)
            seal(region);
    }
    heap_reset();
}

/* Everything that a reset would change: the spans, and their bytes end to end. */
struct ram_image {
    struct span *spans;
    size_t span_count, span_capacity;
    uint8_t *bytes;
    size_t size, capacity;
};

static void save_span(struct ram_image *image, struct span span)
{
    if (span.size == 0)
        return;
    image->spans = xgrow(image->spans, &image->span_capacity, image->span_count + 1, sizeof span);
    image->spans[image->span_count++] = span;
    image->bytes = xgrow(image->bytes, &image->capacity, image->size + span.size, 1);
    copy(image->bytes + image->size, span.start, span.size);
    image->size += span.size;
}

struct ram_image *ram_save(struct ram_image *image)
{
    if (!image)
        image = xcalloc(1, sizeof *image);
    image->span_count = image->size = 0;
    for (size_t r = 0; r < region_count; r++) {
        const struct region *region = &regions[r];
        if (!region->written) {
            save_span(image, (struct span){region->start, region->size});
            continue;
        }
        for (size_t i = 0; i < region->written_count; i++)
            save_span(image, (struct span){region->start + region->written[i], page_size});
    }
    save_span(image, heap_bookkeeping());
    save_span(image, heap_contents());
    return image;
}

void ram_restore(const struct ram_image *image)
{
    ram_reset();
    const uint8_t *bytes = image->bytes;
    for (size_t i = 0; i < image->span_count; i++) {
        copy(image->spans[i].start, bytes, image->spans[i].size);
        bytes += image->spans[i].size;
    }
    heap_mend_fences();
}

void ram_image_free(struct ram_image *image)
{
    if (!image)
        return;
    free(image->spans);
    free(image->bytes);
    free(image);
}
