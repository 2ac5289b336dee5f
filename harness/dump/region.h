/* Finds the regions of a dump that hold one of the six stores, and lays out their blocks. */
#ifndef HARNESS_DUMP_REGION_H
#define HARNESS_DUMP_REGION_H

#include "core/src/log.h"
#include "harness/dump/dump.h"

/* A read-only flash on a dump. It points to itself, so it stays where it was opened. */
struct window {
    struct bo_flash flash;
    const struct dump *dump;
    int64_t start;
};

/* The flash has no pages yet. */
void window_open(struct window *window, const struct dump *dump, int64_t start, uint8_t blank);

struct region {
    int64_t start;           /* in the dump; negative if a raw dump lacks the region's beginning */
    struct bo_header header; /* the first that was found */
    uint8_t blank;
    /* The blocks whose place is proved, from `start` and in order. With none, `start` is only where a
     * header lies. */
    uint32_t *bases;
    size_t base_count;
    size_t base_capacity;
};

/* Starts as {0}. */
struct region_list {
    struct region *items;
    size_t count;
    size_t capacity;
};

void regions_find(struct region_list *list, const struct dump *dump);
void regions_free(struct region_list *list);

enum { MOST_INFERRED_RUNS = 16 };

/* Pages that give the region's blocks, one page for each. Returns the number of runs, or 0 if the
 * blocks that were found fit no layout. */
uint32_t region_infer_pages(const struct region *region, struct bo_page_run runs[MOST_INFERRED_RUNS]);

#endif
