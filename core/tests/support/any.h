/* Any of the six stores as a list of numbered items, for the tests of what all of them promise.
 * Items are added in rising order and dropped from the oldest, so a sound store holds one range.
 */
#ifndef BROWNOUT_CORE_TESTS_ANY_H
#define BROWNOUT_CORE_TESTS_ANY_H

#include "paper.h"
#include "rig.h"

#include <brownout/fcb.h>
#include <brownout/fdb.h>
#include <brownout/map.h>
#include <brownout/queue.h>
#include <brownout/records.h>
#include <brownout/spill.h>

/* Numbered as in a block's header. */
enum kind { MAP = 1, QUEUE, FCB, RECORDS, FDB, SPILL };
enum { MOST_ITEMS = 512, MOST_ITEM_LEN = 40, ITEM_TYPE = 7 };

/* Runs a test once for each store. The test starts with `any_choose(state)`. */
#define TEST_AS(name, store)                                                                           \
    {                                                                                                  \
#name " (" #store ")", name, NULL, rig_teardown, &(enum kind)                                  \
        {                                                                                              \
            store                                                                                      \
        }                                                                                              \
    }
#define TEST_KEYED(name) TEST_AS(name, MAP), TEST_AS(name, RECORDS), TEST_AS(name, FDB)
#define TEST_ALL(name) TEST_KEYED(name), TEST_AS(name, QUEUE), TEST_AS(name, FCB), TEST_AS(name, SPILL)

struct any {
    enum kind kind;
    union {
        struct bo_log log;
        struct bo_map map;
        struct bo_queue queue;
        struct bo_fcb fcb;
        struct bo_records records;
        struct bo_fdb fdb;
        struct bo_spill spill;
    };
    uint8_t ring[128];
    _Alignas(4) uint8_t buffer[BO_SPILL_BUFFER_SIZE(MOST_ITEM_LEN)];
};

struct items {
    uint32_t count;
    uint32_t numbers[MOST_ITEMS]; /* a keyed store's are sorted */
};

/* Items from `first` up to, but not including, `next`. */
struct range {
    uint32_t first;
    uint32_t next;
};

extern struct any any;

void any_choose(void **state);
bool any_is_keyed(void);
/* An item's bytes start with its number. Four in a row have one length. Returns the length. */
uint32_t item_bytes(uint32_t number, uint8_t bytes[MOST_ITEM_LEN]);

/* A boot: the store's RAM is rubbish, and the power is on. */
int any_mount(void);
int any_add(uint32_t number);
/* Drops the oldest item, which has this number. `fcb` drops the rest of its sector too. */
int any_drop(uint32_t number);
/* Tries each call again after one BO_IO. Fails the test if an item's bytes are wrong. */
int any_list(struct items *items);

/* The range that the store holds. Fails the test if it has a gap. An empty one is at `next`. */
struct range any_range(uint32_t next);
void any_expect(struct range range);
/* Adds `count` items, and drops the oldest whenever there are more than `keep` or the store is full. */
void any_churn(struct range *range, uint32_t count, uint32_t keep);
/* Adds items up to BO_FULL. */
void any_fill(struct range *range);

/* A blank image of the rig's chip, which must have equal pages, for crafting this store's flash. */
struct paper any_paper(void);
/* Puts the image on the chip, and mounts. */
int any_load(const struct paper *paper);

/* Submits a request and polls until it is done. Returns what the listener got. */
int records_do(struct bo_records *records, enum bo_request_type type, uint32_t id, const void *data,
               uint32_t len);

#endif
