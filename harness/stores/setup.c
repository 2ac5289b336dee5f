#include "harness/stores/setup.h"

#include <stdlib.h>
#include <string.h>

enum { CACHED_BLOCKS = 128, KEY_SLOTS = 256, MOST_RUNS = 16 };

static const struct bo_host *boot_host;

bool option_is(const struct bo_host *host, const char *name, const char *word)
{
    const char *value = host->option(name);
    return value != NULL && strcmp(value, word) == 0;
}

uint32_t option_number(const struct bo_host *host, const char *name, uint32_t fallback)
{
    const char *value = host->option(name);
    return value != NULL ? (uint32_t)strtoul(value, NULL, 10) : fallback;
}

static const struct bo_flash *first_pages(const struct bo_flash *chip, uint32_t pages)
{
    static struct bo_flash region;
    static struct bo_page_run runs[MOST_RUNS];
    region = *chip;
    region.runs = runs;
    region.run_count = 0;
    for (uint32_t i = 0; i < chip->run_count && i < MOST_RUNS && pages > 0; i++) {
        runs[i] = chip->runs[i];
        runs[i].count = runs[i].count < pages ? runs[i].count : pages;
        pages -= runs[i].count;
        region.run_count++;
    }
    return &region;
}

struct setup setup_read(const struct bo_host *host)
{
    static uint32_t states[CACHED_BLOCKS];
    static uint32_t pointers[CACHED_BLOCKS];
    static struct bo_key_slot slots[KEY_SLOTS];
    static const char *const levels[] = {"none", "page-state", "page-pointer"};
    const char *cache = host->option("cache");
    uint32_t level = cache != NULL ? 0 : 3;
    while (level < 3 && strcmp(cache, levels[level]) != 0) {
        level++;
    }
    const uint32_t pages = option_number(host, "pages", 0);
    boot_host = host;
    return (struct setup){.config = {.flash = pages > 0 ? first_pages(host->flash, pages) : host->flash,
                                     .crc = host_crc32c,
                                     .block_size = option_number(host, "block_size", 0),
                                     .page_states = level >= 1 ? states : NULL,
                                     .page_pointers = level >= 2 ? pointers : NULL,
                                     .cached_blocks = CACHED_BLOCKS},
                          .slots = level >= 3 ? slots : NULL,
                          .slot_count = KEY_SLOTS};
}

int answer(int status)
{
    static const struct {
        int own;
        int general;
        const char *meaning;
    } errors[] = {
        {BO_TOO_BIG, BO_INVALID, "BO_TOO_BIG: this can never fit in a block"},
        {BO_GEOMETRY, BO_INVALID,
         "BO_GEOMETRY: it needs two blocks of whole pages, 256 bytes each or more (see `block_size`), "
         "a write unit up to 32, and any image to have the same layout"},
        {BO_FOREIGN, BO_CORRUPT, "BO_FOREIGN: the flash holds something else"},
        {BO_NEWER, BO_CORRUPT, "BO_NEWER: the flash was written by a later version"},
        {BO_READ_ONLY, BO_OK, "BO_READ_ONLY: the flash refused the recovery's writes"},
        {BO_STALE, BO_CORRUPT, "BO_STALE: a cursor lost its place"},
    };
    for (size_t i = 0; status < BO_INVALID && i < sizeof errors / sizeof *errors; i++) {
        if (errors[i].own == status) {
            boot_host->log("%s", errors[i].meaning);
            return errors[i].general;
        }
    }
    return status;
}
