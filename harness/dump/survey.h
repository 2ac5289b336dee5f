/* What a region of a dump holds, as its store's own code reads it. */
#ifndef HARNESS_DUMP_SURVEY_H
#define HARNESS_DUMP_SURVEY_H

#include "harness/dump/region.h"

enum block_state {
    BLOCK_HEAD,
    BLOCK_LIVE,
    BLOCK_FREE,
    BLOCK_BLANK,
    BLOCK_CLAIMED,     /* blank, but for the first mount's claim */
    BLOCK_UNCOMMITTED, /* newer than the head */
    BLOCK_RETIRED,
    BLOCK_NO_HEADER,
    BLOCK_FOREIGN, /* with another store's header */
    BLOCK_UNREAD,  /* in a store that does not mount */
    BLOCK_MISSING, /* not in the file */
    BLOCK_STATE_COUNT
};

enum fate { FATE_LIVE, FATE_DEAD, FATE_TORN, FATE_DAMAGED, FATE_COUNT };

/* A record, or bytes where one was begun. Places count from the region's start. */
struct survey_record {
    uint32_t block;
    uint32_t at;
    uint32_t bytes;
    enum fate fate;
    const char *reason;      /* NULL for a live one */
    struct bo_record record; /* its shape is 0 where there is no valid record */
};

struct survey_block {
    enum block_state state;
    uint32_t base;
    uint32_t used; /* up to the last granule that is not blank */
    bool has_header;
    bool is_corrected; /* its header has a wrong bit */
    uint32_t sequence;
    uint32_t erases;
    uint32_t first_page; /* these two where the chip is known */
    uint32_t pages;
    uint32_t counts[FATE_COUNT];
};

struct survey {
    const struct region *region;
    const char *store;
    const char *problem; /* why the records cannot be read, or NULL */
    bool is_partial;     /* the file lacks part of a block */
    bool has_pages;
    struct survey_block *blocks;
    uint32_t block_count;
    struct survey_record *records; /* oldest first */
    size_t record_count;
    size_t record_capacity;
    uint32_t counts[FATE_COUNT];
    struct window window;
};

/* `chip` gives the pages, or is NULL to infer them. */
void survey_region(struct survey *survey, const struct dump *dump, const struct region *region,
                   const struct scenario_flash *chip);
void survey_free(struct survey *survey);

#endif
