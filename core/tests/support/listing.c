#include "listing.h"

#include <stdio.h>
#include <stdlib.h>

static char *escape(char *to, const char *end, const uint8_t *bytes, uint32_t len)
{
    for (uint32_t i = 0; i < len; i++) {
        const bool plain = bytes[i] >= ' ' && bytes[i] <= '~' && bytes[i] != '\\';
        CHECK(end - to > 8);
        to += plain ? sprintf(to, "%c", bytes[i]) : sprintf(to, "\\x%02x", bytes[i]);
    }
    return to;
}

/* `facts` are a record's version and whether it is immortal, or in `fdb` its parent and type. */
void listing_add(struct listing *listing, const void *key, uint32_t key_len, const uint32_t facts[2],
                 const void *data, uint32_t len)
{
    CHECK(listing->count < LISTING_LINES);
    char *to = listing->lines[listing->count++];
    const char *end = to + LISTING_WIDTH;
    if (any.kind == RECORDS || any.kind == FDB) {
        to += sprintf(
            to, any.kind == FDB ? "id %08x parent %x type %u " : "id %08x version %u immortal %u ",
            paper_get(key, 4), facts[0], facts[1]);
    } else if (any.kind == MAP) {
        to = stpcpy(escape(stpcpy(to, "["), end, key, key_len), "] ");
    }
    stpcpy(escape(stpcpy(to, "["), end, data, len), "]");
}

static int compare(const void *a, const void *b)
{
    return strcmp(a, b);
}

void listing_finish(struct listing *listing)
{
    if (any_is_keyed()) {
        qsort(listing->lines, listing->count, LISTING_WIDTH, compare);
    }
}

static uint8_t data[LISTING_WIDTH];

static void list_fdb(struct listing *listing)
{
    for (uint32_t type = 0; type <= ITEM_TYPE; type++) {
        struct bo_fdb_record record;
        int status = bo_fdb_first(&any.fdb, (uint8_t)type, &record);
        for (; status == BO_OK; status = bo_fdb_next(&any.fdb, &record)) {
            OK(bo_fdb_read(&any.fdb, &record, 0, data, record.len));
            listing_add(listing, &record.id, 4, (uint32_t[]){record.parent, record.type}, data,
                        record.len);
        }
        IS(BO_NOT_FOUND, status);
    }
}

static int list_next(struct listing *listing, struct bo_fcb_entry *place)
{
    uint32_t key[(BO_MAP_MAX_KEY + 1) / 4];
    uint32_t key_len = 0;
    struct bo_record_info info = {0};
    int status;
    switch (any.kind) {
    case MAP:
        status = bo_map_next(&any.map, &place->cursor, key, sizeof key, &key_len);
        CHECK(status != BO_OK ||
              bo_map_get(&any.map, key, key_len, data, sizeof data, &info.len) == BO_OK);
        break;
    case QUEUE:
        status = bo_queue_next(&any.queue, &place->cursor, data, sizeof data, &info.len);
        break;
    case FCB:
        status = bo_fcb_next(&any.fcb, place);
        info.len = place->len;
        CHECK(status != BO_OK || bo_fcb_read(&any.fcb, place, 0, data, info.len) == BO_OK);
        break;
    case RECORDS:
        status = bo_records_next(&any.records, &place->cursor, key);
        CHECK(status != BO_OK ||
              bo_records_read(&any.records, key[0], data, sizeof data, &info) == BO_OK);
        break;
    default:
        status = bo_spill_next(&any.spill, &place->cursor, data, sizeof data, &info.len);
    }
    if (status == BO_OK) {
        listing_add(listing, key, key_len, (uint32_t[]){info.version, info.immortal}, data, info.len);
    }
    return status;
}

void listing_from_store(struct listing *listing)
{
    listing->count = 0;
    if (any.kind == FDB) {
        list_fdb(listing);
    } else {
        struct bo_fcb_entry place = {0};
        int status;
        while ((status = list_next(listing, &place)) == BO_OK) {
        }
        IS(BO_NOT_FOUND, status);
    }
    listing_finish(listing);
}
