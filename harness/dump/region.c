/* A header gives the size and number of the blocks, but not where the region starts, how far apart its
 * blocks are, or the erased value. The records give those: each one's check is salted with its address
 * in the region, and can be solved for it.
 */
#include "harness/dump/region.h"

#include <stdlib.h>

enum { MOST_REGIONS = 64, MOST_SOLUTIONS = 16, LARGEST_REGION = 1 << 30, LARGEST_GRANULE = 32 };
enum { MOST_FAILED_CORRECTIONS = 4096 };

static int window_read(void *context, uint32_t addr, void *buf, uint32_t len)
{
    const struct window *window = context;
    dump_copy(window->dump, window->start + addr, len, window->flash.erased_value, buf);
    return BO_OK;
}

static int refuse_program(void *context, uint32_t addr, const void *buf, uint32_t len)
{
    (void)context, (void)addr, (void)buf, (void)len;
    return BO_IO;
}

static int refuse_erase(void *context, uint32_t addr)
{
    (void)context, (void)addr;
    return BO_IO;
}

void window_open(struct window *window, const struct dump *dump, int64_t start, uint8_t blank)
{
    *window = (struct window){.flash = {.ctx = window,
                                        .read = window_read,
                                        .program = refuse_program,
                                        .erase = refuse_erase,
                                        .erased_value = blank},
                              .dump = dump,
                              .start = start};
}

/* ---- Finding blocks ---- */

/* How far the record, as read, lies from the place that would give it `check`. The salt grows by an odd
 * step with each byte of address, so the step has an inverse, which Newton's method finds. */
static uint32_t solve_check(uint32_t seq, const struct bo_record *record, uint32_t check)
{
    struct bo_record here = *record;
    here.sum = 0;
    struct bo_record next = here;
    next.at++;
    next.value++;
    const uint32_t step = bo_check(seq, &next) - bo_check(seq, &here);
    uint32_t inverse = step;
    for (int round = 0; round < 4; round++) {
        inverse *= 2 - step * inverse;
    }
    return ((check ^ record->sum) - bo_check(seq, &here)) * inverse;
}

/* Finds the base of the block that `log` has at address 0. Two records must agree on it, unless the
 * block has just one mark to go by. */
static bool solve_base(struct bo_log *log, uint32_t seq, uint32_t *base)
{
    const struct bo_cursor cursor = {0};
    const uint32_t used = bo_used_end(log, 0);
    uint32_t solutions[MOST_SOLUTIONS];
    size_t count = 0;
    bool has_mark = false;
    for (uint32_t at = bo_header_size(log); at < used; at += log->granule) {
        struct bo_record record = {.at = at};
        uint32_t check = 0;
        if (!bo_parse(log, &cursor, false, &record)) {
            continue;
        }
        bo_fetch(log, bo_record_end(log, &record) - log->granule, &check, sizeof check);
        bo_digest(log, record.key, bo_key_len(&record) + bo_len(&record), &record.sum);
        const uint32_t solution = solve_check(seq, &record, check);
        if (solution % log->granule != 0 || solution >= LARGEST_REGION - log->size ||
            solution / log->header.blocks > 8 * (log->size + 32)) {
            continue;
        }
        for (size_t i = 0; i < count && i < MOST_SOLUTIONS; i++) {
            if (solutions[i] == solution) {
                *base = solution;
                return true;
            }
        }
        solutions[count++ % MOST_SOLUTIONS] = solution;
        if (record.shape == bo_shape(BO_MARK, 0, BO_VERDICT_LEN)) {
            has_mark = true;
            *base = solution;
        }
    }
    return has_mark;
}

static bool is_granule(uint32_t size)
{
    return size >= 4 && size <= LARGEST_GRANULE && (size & (size - 1)) == 0;
}

static bool is_known(const struct bo_header *header)
{
    return header->version == BO_VERSION && header->kind >= BO_KIND_MAP &&
           header->kind <= BO_KIND_SPILL && is_granule(header->granule) && header->blocks >= 2 &&
           header->blocks <= BO_MAX_BLOCKS && header->size * 32U <= BO_MAX_BLOCK;
}

/* Correcting a header is slow, so it is tried only where one wrong bit could explain the bytes, and
 * only until it has failed `*patience` times. */
static bool read_header(struct bo_log *log, struct bo_header *header, uint32_t *patience)
{
    bo_fetch(log, 0, header, sizeof *header);
    if (bo_crc(log, 0, header, offsetof(struct bo_header, check)) == header->check) {
        return header->magic == BO_MAGIC;
    }
    const int oddities = (header->magic != BO_MAGIC) + (header->version != BO_VERSION) +
                         (header->kind > BO_KIND_SPILL) + !is_granule(header->granule) +
                         (header->blocks > BO_MAX_BLOCKS);
    if (oddities > 1 || *patience == 0) {
        return false;
    }
    const bool is_corrected = bo_read_header(log, 0, header);
    *patience -= !is_corrected;
    return is_corrected;
}

/* Describes the block at `address` as a region of its own. `*base` is set if `*is_placed`. */
static bool read_block(const struct dump *dump, int64_t address, struct region *block, uint32_t *base,
                       bool *is_placed, uint32_t *patience)
{
    static const uint8_t blanks[] = {0xFF, 0x00};
    bool is_found = false;
    *is_placed = false;
    for (size_t i = 0; i < COUNT_OF(blanks) && !*is_placed; i++) {
        struct window window;
        struct bo_log log;
        struct bo_header header;
        window_open(&window, dump, address, blanks[i]);
        bo_log_init(&log, sizeof log, &(struct bo_config){.flash = &window.flash}, NULL, BO_KIND_MAP);
        if (!read_header(&log, &header, patience)) {
            continue;
        }
        is_found = true;
        *block = (struct region){.start = address, .header = header, .blank = blanks[i]};
        log.header = header;
        log.granule = header.granule;
        log.size = header.size * 32U;
        log.blank = blanks[i];
        log.key_limit = UINT8_MAX;
        *is_placed = is_known(&header) && solve_base(&log, header.seq, base);
    }
    return is_found;
}

static bool is_same_store(const struct region *a, const struct region *b)
{
    return memcmp(&a->header, &b->header, offsetof(struct bo_header, replaced)) == 0;
}

static void add_region(struct region_list *list, const struct region *region)
{
    list->items = xgrow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    list->items[list->count++] = *region;
}

static void add_block(struct region_list *list, struct region *block, uint32_t base)
{
    size_t i = 0;
    block->start -= base;
    while (i < list->count &&
           (list->items[i].start != block->start || !is_same_store(&list->items[i], block))) {
        i++;
    }
    if (i == MOST_REGIONS) {
        return;
    }
    if (i == list->count) {
        add_region(list, block);
    }
    struct region *region = &list->items[i];
    region->bases =
        xgrow(region->bases, &region->base_capacity, region->base_count + 1, sizeof *region->bases);
    region->bases[region->base_count++] = base;
}

/* A header with no record to place it counts only if nothing else was found of its store. */
static void add_stray(struct region_list *list, const struct region *block)
{
    for (size_t i = 0; i < list->count; i++) {
        if (is_same_store(&list->items[i], block)) {
            return;
        }
    }
    if (list->count < MOST_REGIONS) {
        add_region(list, block);
    }
}

void regions_find(struct region_list *list, const struct dump *dump)
{
    struct region_list strays = {0};
    uint32_t patience = MOST_FAILED_CORRECTIONS;
    int64_t resume = 0; /* a block's payloads are not searched */
    for (const struct dump_run *run = dump->runs; run < dump->runs + dump->run_count; run++) {
        const uint8_t *bytes = (const uint8_t *)dump->bytes.data + run->offset;
        for (int64_t at = 0; at + 1 < run->length; at++) {
            const uint32_t wrong = (bytes[at] | (uint32_t)bytes[at + 1] << 8) ^ BO_MAGIC;
            struct region block;
            uint32_t base = 0;
            bool is_placed = false;
            if ((wrong & (wrong - 1)) != 0 || run->address + at < resume ||
                !read_block(dump, run->address + at, &block, &base, &is_placed, &patience)) {
                continue;
            }
            if (is_placed) {
                resume = block.start + (int64_t)block.header.size * 32;
                add_block(list, &block, base);
            } else {
                add_stray(&strays, &block);
            }
        }
    }
    for (size_t i = 0; i < strays.count; i++) {
        add_stray(list, &strays.items[i]);
    }
    regions_free(&strays);
}

void regions_free(struct region_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].bases);
    }
    free(list->items);
    *list = (struct region_list){0};
}

/* ---- Laying them out ---- */

/* The stretch from one proved base to the next, and the blocks that share it. */
struct stretch {
    uint32_t bytes;
    uint32_t blocks;
};

/* Gives blocks that left no trace to the stretches with most room. Returns how many found none. */
static uint32_t share_out(struct stretch *stretches, size_t count, uint32_t blocks, uint32_t size)
{
    for (; blocks > 0; blocks--) {
        struct stretch *best = NULL;
        uint32_t most = size - 1;
        for (struct stretch *stretch = stretches; stretch < stretches + count; stretch++) {
            if (stretch->bytes / (stretch->blocks + 1) > most) {
                most = stretch->bytes / (stretch->blocks + 1);
                best = stretch;
            }
        }
        if (!best) {
            break;
        }
        best->blocks++;
    }
    return blocks;
}

static bool add_pages(struct bo_page_run *runs, uint32_t *count, uint32_t pages, uint32_t size)
{
    if (*count > 0 && runs[*count - 1].size == size) {
        runs[*count - 1].count += pages;
    } else if (pages > 0) {
        if (*count == MOST_INFERRED_RUNS) {
            return false;
        }
        runs[(*count)++] = (struct bo_page_run){pages, size};
    }
    return true;
}

uint32_t region_infer_pages(const struct region *region, struct bo_page_run runs[MOST_INFERRED_RUNS])
{
    const uint32_t size = region->header.size * 32U;
    struct stretch *stretches = xcalloc(region->base_count, sizeof *stretches);
    size_t count = 0;
    for (size_t i = 0; i < region->base_count; i++) {
        const uint32_t bytes = region->bases[i] - (i > 0 ? region->bases[i - 1] : 0);
        if (bytes > 0) {
            stretches[count++] = (struct stretch){bytes, 1};
        }
    }
    uint32_t run_count = 0;
    bool fits = count < region->header.blocks;
    const uint32_t last_blocks =
        fits ? 1 + share_out(stretches, count, region->header.blocks - 1U - (uint32_t)count, size) : 0;
    for (size_t i = 0; fits && i < count; i++) {
        const struct stretch stretch = stretches[i];
        const uint32_t page = stretch.bytes / stretch.blocks & -(uint32_t)region->header.granule;
        fits = page >= size && add_pages(runs, &run_count, stretch.blocks - 1, page) &&
               add_pages(runs, &run_count, 1, stretch.bytes - (stretch.blocks - 1) * page);
    }
    free(stretches);
    const bool is_uniform = run_count == 1 && runs[0].size < size + 32;
    fits = fits && add_pages(runs, &run_count, last_blocks, is_uniform ? runs[0].size : size);
    return fits ? run_count : 0;
}
