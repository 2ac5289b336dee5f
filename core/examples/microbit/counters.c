#include "counters.h"

#include <brownout/fcb.h>
#include <brownout/fdb.h>
#include <brownout/map.h>
#include <brownout/queue.h>
#include <brownout/records.h>
#include <brownout/spill.h>
#include <stddef.h>

enum { ID = 1, TYPE = 1, BACKLOG = 8 };

static struct bo_map map;
static struct bo_queue queue;
static struct bo_fcb fcb;
static struct bo_records records;
static struct bo_fdb fdb;
static struct bo_spill spill;

/* Reads a log of counts to its end. Each must be one more than the one before. */
static int last_of(int (*next)(struct bo_fcb_entry *place, uint32_t *count), uint32_t *count)
{
    struct bo_fcb_entry place = {0};
    int status = next(&place, count);
    for (uint32_t later; status == BO_OK; *count = later) {
        status = next(&place, &later);
        if (status != BO_OK || later != *count + 1) {
            return status == BO_NOT_FOUND ? BO_OK : BO_CORRUPT;
        }
    }
    return status;
}

static int map_mount(const struct bo_config *config)
{
    static struct bo_key_slot slots[4];
    return bo_map_mount(&map, config, slots, 4);
}

static int map_save(uint32_t count)
{
    return bo_map_set(&map, "count", 5, &count, sizeof count);
}

static int map_load(uint32_t *count)
{
    uint32_t len;
    return bo_map_get(&map, "count", 5, count, sizeof *count, &len);
}

static int queue_mount(const struct bo_config *config)
{
    return bo_queue_mount(&queue, config, false);
}

static int queue_save(uint32_t count)
{
    uint32_t oldest;
    uint32_t len;
    int status = bo_queue_push(&queue, &count, sizeof count);
    while (status == BO_OK && (status = bo_queue_peek(&queue, &oldest, sizeof oldest, &len)) == BO_OK &&
           oldest + BACKLOG < count) {
        status = bo_queue_pop(&queue, NULL, 0, NULL);
    }
    return status;
}

static int queue_next(struct bo_fcb_entry *place, uint32_t *count)
{
    return bo_queue_next(&queue, &place->cursor, count, sizeof *count, &place->len);
}

static int queue_load(uint32_t *count)
{
    return last_of(queue_next, count);
}

static int fcb_mount(const struct bo_config *config)
{
    return bo_fcb_mount(&fcb, config, &(struct bo_fcb_config){.magic = 0x544E4F43, .version = 1});
}

static int fcb_save(uint32_t count)
{
    int status;
    while ((status = bo_fcb_append(&fcb, &count, sizeof count)) == BO_FULL &&
           bo_fcb_rotate(&fcb) == BO_OK) {
    }
    return status;
}

static int fcb_next(struct bo_fcb_entry *place, uint32_t *count)
{
    const int status = bo_fcb_next(&fcb, place);
    return status != BO_OK ? status : bo_fcb_read(&fcb, place, 0, count, sizeof *count);
}

static int fcb_load(uint32_t *count)
{
    return last_of(fcb_next, count);
}

static int records_mount(const struct bo_config *config)
{
    static struct bo_key_slot slots[4];
    return bo_records_mount(&records, config, slots, 4);
}

static void note_result(struct bo_request *request, int result)
{
    *(int *)request->context = result;
}

static int records_save(uint32_t count)
{
    int result = BO_BUSY;
    struct bo_request request = {.type = BO_REQUEST_SAVE,
                                 .id = ID,
                                 .data = &count,
                                 .len = sizeof count,
                                 .listener = note_result,
                                 .context = &result};
    const int status = bo_records_submit(&records, &request);
    while (bo_records_poll(&records) == BO_BUSY) {
    }
    return status != BO_OK ? status : result;
}

static int records_load(uint32_t *count)
{
    struct bo_record_info info;
    const int status = bo_records_read(&records, ID, count, sizeof *count, &info);
    return status == BO_OK && info.version != *count ? BO_CORRUPT : status;
}

static int fdb_mount(const struct bo_config *config)
{
    static struct bo_key_slot slots[4];
    return bo_fdb_mount(&fdb, config, slots, 4);
}

static int fdb_save(uint32_t count)
{
    const struct bo_fdb_data data = {.head = &count, .head_len = sizeof count};
    return count == 1 ? bo_fdb_insert(&fdb, TYPE, 0, &data, NULL) : bo_fdb_replace(&fdb, ID, &data);
}

/* Reads the count in place. A Cortex-M0 would fault if it were not aligned. */
static int fdb_load(uint32_t *count)
{
    struct bo_fdb_record record;
    const void *data;
    int status = bo_fdb_first(&fdb, TYPE, &record);
    if (status == BO_OK && (status = bo_fdb_pointer(&fdb, &record, &data)) == BO_OK) {
        *count = *(const uint32_t *)data;
    }
    return status;
}

static bool send(void *context, const void *frame, uint32_t len)
{
    (void)context, (void)frame, (void)len;
    return true;
}

static int spill_mount(const struct bo_config *config)
{
    static uint8_t ring[64];
    static uint8_t buffer[BO_SPILL_BUFFER_SIZE(sizeof(uint32_t))];
    const struct bo_spill_config options = {.ring = ring,
                                            .ring_size = sizeof ring,
                                            .buffer = buffer,
                                            .max_frame = sizeof(uint32_t),
                                            .keep = true,
                                            .send = send};
    return bo_spill_mount(&spill, config, &options);
}

static int spill_save(uint32_t count)
{
    struct bo_spill_stats stats;
    int status = bo_spill_put(&spill, &count, sizeof count);
    status = status != BO_OK ? status : bo_spill_service(&spill, 0);
    status = status != BO_OK ? status : bo_spill_stats(&spill, &stats);
    return status != BO_OK || stats.frames <= BACKLOG ? status : bo_spill_service(&spill, BACKLOG);
}

static int spill_next(struct bo_fcb_entry *place, uint32_t *count)
{
    return bo_spill_next(&spill, &place->cursor, count, sizeof *count, &place->len);
}

static int spill_load(uint32_t *count)
{
    return last_of(spill_next, count);
}

const struct counter counters[COUNTERS] = {
    {"map", &map.log, map_mount, map_save, map_load},
    {"queue", &queue.log, queue_mount, queue_save, queue_load},
    {"fcb", &fcb.log, fcb_mount, fcb_save, fcb_load},
    {"records", &records.log, records_mount, records_save, records_load},
    {"fdb", &fdb.log, fdb_mount, fdb_save, fdb_load},
    {"spill", &spill.log, spill_mount, spill_save, spill_load},
};
