#include "any.h"

#include <stdlib.h>

struct any any;

void any_choose(void **state)
{
    any.kind = *(enum kind *)*state;
}

bool any_is_keyed(void)
{
    return any.kind == MAP || any.kind == RECORDS || any.kind == FDB;
}

uint32_t item_bytes(uint32_t number, uint8_t bytes[MOST_ITEM_LEN])
{
    const uint32_t len = 8 + number / 4 * 7 % 29;
    fill(bytes, len, number);
    memcpy(bytes, &number, sizeof number);
    return len;
}

static void keep_result(struct bo_request *request, int result)
{
    *(int *)request->context = result;
}

int records_do(struct bo_records *records, enum bo_request_type type, uint32_t id, const void *data,
               uint32_t len)
{
    int result = BO_BUSY;
    struct bo_request request = {type, id, data, len, keep_result, 0, &result, NULL};
    const int status = bo_records_submit(records, &request);
    while (status == BO_OK && result == BO_BUSY) {
        (void)bo_records_poll(records);
    }
    return status != BO_OK ? status : result;
}

static bool accept_frame(void *context, const void *frame, uint32_t len)
{
    return true;
}

int any_mount(void)
{
    const enum kind kind = any.kind;
    const struct bo_spill_config spill = {.ring = any.ring,
                                          .ring_size = sizeof any.ring,
                                          .buffer = any.buffer,
                                          .max_frame = MOST_ITEM_LEN,
                                          .keep = true,
                                          .send = accept_frame};
    memset(&any, 0xA5, sizeof any);
    any.kind = kind;
    bo_sim_power_on(rig.sim);
    switch (kind) {
    case MAP:
        return bo_map_mount(&any.map, &rig.config, rig.slots, rig.slot_count);
    case QUEUE:
        return bo_queue_mount(&any.queue, &rig.config, false);
    case FCB:
        return bo_fcb_mount(&any.fcb, &rig.config, NULL);
    case RECORDS:
        return bo_records_mount(&any.records, &rig.config, rig.slots, rig.slot_count);
    case FDB:
        return bo_fdb_mount(&any.fdb, &rig.config, rig.slots, rig.slot_count);
    default:
        return bo_spill_mount(&any.spill, &rig.config, &spill);
    }
}

int any_add(uint32_t number)
{
    uint8_t bytes[MOST_ITEM_LEN];
    const uint32_t len = item_bytes(number, bytes);
    switch (any.kind) {
    case MAP:
        return bo_map_set(&any.map, &number, sizeof number, bytes, len);
    case QUEUE:
        return bo_queue_push(&any.queue, bytes, len);
    case FCB:
        return bo_fcb_append(&any.fcb, bytes, len);
    case RECORDS:
        return records_do(&any.records, BO_REQUEST_SAVE, number, bytes, len);
    case FDB:
        return bo_fdb_insert(&any.fdb, ITEM_TYPE, 0, &(struct bo_fdb_data){bytes, len, NULL, 0}, NULL);
    default: {
        const int status = bo_spill_put(&any.spill, bytes, len);
        return status != BO_OK ? status : bo_spill_service(&any.spill, 0);
    }
    }
}

int any_drop(uint32_t number)
{
    switch (any.kind) {
    case MAP:
        return bo_map_remove(&any.map, &number, sizeof number);
    case QUEUE:
        return bo_queue_pop(&any.queue, NULL, 0, NULL);
    case FCB:
        return bo_fcb_rotate(&any.fcb);
    case RECORDS:
        return records_do(&any.records, BO_REQUEST_DELETE, number, NULL, 0);
    case FDB: {
        struct bo_fdb_record record;
        const int status = bo_fdb_first(&any.fdb, ITEM_TYPE, &record);
        return status != BO_OK ? status : bo_fdb_delete(&any.fdb, record.id);
    }
    default:
        return bo_spill_service(&any.spill, 1);
    }
}

struct place {
    struct bo_cursor cursor;
    struct bo_fcb_entry entry;
    struct bo_fdb_record record;
};

/* Makes a call, and makes it again if it gives BO_IO. */
#define RETRY(call) ((status = (call)) == BO_IO ? status = (call) : status)

static int next_item(struct place *place, uint8_t *bytes, uint32_t *len)
{
    struct bo_record_info info = {0};
    uint32_t key;
    int status;
    switch (any.kind) {
    case MAP:
        if (RETRY(bo_map_next(&any.map, &place->cursor, &key, sizeof key, len)) != BO_OK) {
            return status;
        }
        return RETRY(bo_map_get(&any.map, &key, sizeof key, bytes, MOST_ITEM_LEN, len));
    case QUEUE:
        return RETRY(bo_queue_next(&any.queue, &place->cursor, bytes, MOST_ITEM_LEN, len));
    case FCB:
        if (RETRY(bo_fcb_next(&any.fcb, &place->entry)) != BO_OK) {
            return status;
        }
        CHECK((*len = place->entry.len) <= MOST_ITEM_LEN);
        return RETRY(bo_fcb_read(&any.fcb, &place->entry, 0, bytes, *len));
    case RECORDS:
        if (RETRY(bo_records_next(&any.records, &place->cursor, &key)) == BO_OK &&
            RETRY(bo_records_read(&any.records, key, bytes, MOST_ITEM_LEN, &info)) == BO_OK) {
            *len = info.len;
        }
        return status;
    case FDB:
        if (RETRY(place->record.id == 0 ? bo_fdb_first(&any.fdb, ITEM_TYPE, &place->record)
                                        : bo_fdb_next(&any.fdb, &place->record)) != BO_OK) {
            return status;
        }
        CHECK((*len = place->record.len) <= MOST_ITEM_LEN);
        return RETRY(bo_fdb_read(&any.fdb, &place->record, 0, bytes, *len));
    default:
        return RETRY(bo_spill_next(&any.spill, &place->cursor, bytes, MOST_ITEM_LEN, len));
    }
}

static int compare(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

int any_list(struct items *items)
{
    struct place place = {0};
    uint8_t bytes[MOST_ITEM_LEN];
    uint8_t wanted[MOST_ITEM_LEN];
    uint32_t len = 0;
    int status;
    for (items->count = 0; (status = next_item(&place, bytes, &len)) == BO_OK; items->count++) {
        uint32_t number;
        memcpy(&number, bytes, sizeof number);
        IS(item_bytes(number, wanted), len);
        CHECK(memcmp(bytes, wanted, len) == 0 && items->count < MOST_ITEMS);
        items->numbers[items->count] = number;
    }
    if (any_is_keyed()) {
        qsort(items->numbers, items->count, sizeof items->numbers[0], compare);
    }
    return status == BO_NOT_FOUND ? BO_OK : status;
}

struct range any_range(uint32_t next)
{
    struct items items;
    OK(any_list(&items));
    const uint32_t first = items.count > 0 ? items.numbers[0] : next;
    for (uint32_t i = 0; i < items.count; i++) {
        IS(first + i, items.numbers[i]);
    }
    return (struct range){first, first + items.count};
}

void any_expect(struct range range)
{
    const struct range found = any_range(range.next);
    IS(range.first, found.first);
    IS(range.next, found.next);
}

static void drop_oldest(struct range *range)
{
    OK(any_drop(range->first));
    range->first = any.kind == FCB ? any_range(range->next).first : range->first + 1;
}

void any_churn(struct range *range, uint32_t count, uint32_t keep)
{
    for (uint32_t i = 0; i < count; i++) {
        int status;
        while ((status = any_add(range->next)) == BO_FULL && range->first < range->next) {
            drop_oldest(range);
        }
        OK(status);
        range->next++;
        while (range->next - range->first > keep) {
            drop_oldest(range);
        }
    }
}

void any_fill(struct range *range)
{
    int status;
    while ((status = any_add(range->next)) == BO_OK) {
        range->next++;
        CHECK(range->next - range->first < MOST_ITEMS);
    }
    IS(BO_FULL, status);
}

struct paper any_paper(void)
{
    static uint8_t image[8192];
    const uint32_t size = bo_sim_size(rig.sim);
    const uint32_t blocks = any.kind == FDB ? 2 : rig.flash.runs->count;
    CHECK(size <= sizeof image);
    return (struct paper){.image = memset(image, rig.flash.erased_value, size),
                          .blocks = blocks,
                          .block_size = size / blocks,
                          .granule = rig.flash.write_unit < 4 ? 4 : rig.flash.write_unit,
                          .blank = rig.flash.erased_value,
                          .store = any.kind};
}

int any_load(const struct paper *paper)
{
    OK(bo_sim_load(rig.sim, paper->image, bo_sim_size(rig.sim)));
    return any_mount();
}
