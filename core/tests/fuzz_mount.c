/* Mounts arbitrary flash with the store FUZZED_STORE, and uses it. Nothing may crash, hang, break a
 * rule of the chip or nest the lock.
 *
 * Random bytes would stop at the first checksum. So the input is two scripts. The first crafts the
 * flash, from raw bytes and from headers and records that have any contents but the right checks. The
 * second makes calls, among which bits flip and reads fail.
 */
#include "support/any.h"

#include <brownout/fdb_index.h>

#ifndef FUZZED_STORE
#define FUZZED_STORE MAP
#endif

enum { MOST_STEPS = 64, MOST_LEN = 300 };

static const struct chip layouts[] = {
    {"four", {{4, 256}}, {.write_unit = 4}},
    {"two", {{2, 256}}, {.write_unit = 1, .burst = 256, .erases_to_zero = true}},
    {"six", {{6, 256}}, {.write_unit = 8, .max_writes = 1}},
    {"wide", {{4, 512}}, {.write_unit = 32}},
};

static const uint8_t *input;
static size_t input_left;
static uint8_t buf[MOST_LEN];

static uint32_t take(void)
{
    return input_left > 0 ? (input_left--, *input++) : 0;
}

/* Small, or just below 2^32. */
static uint32_t take_number(void)
{
    const uint32_t byte = take();
    return byte < 240 ? byte % 16 : byte - 256;
}

static uint32_t take_address(void)
{
    const uint32_t high = take();
    return (high << 8 | take()) % bo_sim_size(rig.sim);
}

static void craft_header(struct paper *paper)
{
    const uint32_t index = take() % paper->blocks;
    const uint32_t sequence = take_number() + 1;
    const uint32_t floor = sequence - take_number();
    paper_open(paper, index, sequence, floor, take_number());
}

/* The first bytes of the key and the value are where IDs, parents, epochs, floors and offsets are. */
static void craft_record(struct paper *paper, struct paper_record *record)
{
    static uint32_t key[64];
    static uint32_t value[MOST_LEN / 4];
    const uint32_t form = take();
    record->is_short = form >= 224;
    if (!record->is_short) {
        const uint32_t key_len = form & 8 ? take() : any_is_keyed() && (form & 16) == 0 ? 4 : 0;
        *record = (struct paper_record){
            form % 8, key, key_len, value, form & 32 ? take() + 40 : take() % 16, false};
        key[0] = take_number();
    }
    value[0] = form & 64 ? take() : take_number();
    value[1] = form & 64 ? take() : take_number();
    if (paper->at + paper_size(paper, record) <= paper->base + paper->block_size) {
        paper_write(paper, record);
    }
}

static void craft(struct paper *paper)
{
    struct paper_record record = {0};
    craft_header(paper);
    for (uint32_t steps = take() % MOST_STEPS; steps > 0; steps--) {
        const uint32_t pick = take() % 16;
        if (pick < 4) {
            for (uint32_t i = 0;
                 i <= pick / 2 && paper->at + 2 * paper->granule + 4 <= paper->base + paper->block_size;
                 i++) {
                paper_mark(paper);
            }
        } else if (pick < 11) {
            craft_record(paper, &record);
        } else if (pick < 13) {
            craft_header(paper);
        } else if (pick == 13) {
            const uint32_t at = AT_VERSION + take() % (AT_CHECK - AT_VERSION);
            paper->image[paper->base + at] = (uint8_t)take();
            paper_seal(paper->image + paper->base);
        } else if (pick == 14) {
            paper->at += paper->granule;
        } else {
            for (uint32_t at = take_address(), n = take(); n > 0 && at < bo_sim_size(rig.sim); n--) {
                paper->image[at++] = (uint8_t)take();
            }
        }
    }
}

/* Kept between calls, so that they go stale. */
static struct {
    struct bo_cursor cursor;
    struct bo_fcb_entry entry;
    struct bo_fdb_record record;
    struct bo_fdb_index index;
    uint32_t ids[3];
    struct bo_request request;
} held;

static int use_map(uint32_t pick, uint32_t id, uint32_t len)
{
    const struct bo_pair pairs[] = {{&id, 4, buf, len}, {buf, id % 40, NULL, 0}, {&len, 4, buf, 2}};
    switch (pick) {
    case 0:
        return bo_map_set(&any.map, &id, sizeof id, buf, len);
    case 1:
        return bo_map_batch(&any.map, pairs, COUNT(pairs));
    case 2:
        return bo_map_get(&any.map, &id, sizeof id, buf + MOST_LEN - len, len, &len);
    case 3:
        return bo_map_clear(&any.map);
    default:
        return bo_map_next(&any.map, &held.cursor, buf + MOST_LEN - len, len, &len);
    }
}

static int use_queue(uint32_t pick, uint32_t id, uint32_t len)
{
    switch (pick) {
    case 0:
        return bo_queue_push(&any.queue, buf, len);
    case 1:
        return bo_queue_pop(&any.queue, buf + MOST_LEN - len, len, &len);
    case 2:
        return bo_queue_space(&any.queue, &id, &len);
    case 3:
        return id % 2 ? bo_queue_clear(&any.queue) : bo_queue_mount(&any.queue, &rig.config, true);
    default:
        return bo_queue_next(&any.queue, &held.cursor, buf + MOST_LEN - len, len, &len);
    }
}

static int use_fcb(uint32_t pick, uint32_t id, uint32_t len)
{
    switch (pick) {
    case 0:
        (void)bo_fcb_reserve(&any.fcb, len);
        (void)bo_fcb_write(&any.fcb, buf, len - (id == 1 && len > 0));
        return id == 2 ? BO_OK : bo_fcb_finish(&any.fcb);
    case 1:
        return id % 2 ? bo_fcb_last(&any.fcb, len, &held.entry)
                      : bo_fcb_previous(&any.fcb, &held.entry);
    case 2:
        return bo_fcb_read(&any.fcb, &held.entry, id, buf + MOST_LEN - len, len);
    case 3:
        return id % 2 ? bo_fcb_clear(&any.fcb) : bo_fcb_use_scratch(&any.fcb);
    default:
        return bo_fcb_next(&any.fcb, &held.entry);
    }
}

static int use_records(uint32_t pick, uint32_t id, uint32_t len)
{
    static const uint8_t data[MOST_LEN];
    struct bo_record_info info;
    switch (pick) {
    case 0:
        if (any.records.first == NULL) {
            held.request = (struct bo_request){.type = len % 4, .id = id, .data = data, .len = len};
            (void)bo_records_submit(&any.records, &held.request);
        }
        return bo_records_poll(&any.records);
    case 1:
        return bo_records_poll(&any.records);
    case 2:
        return bo_records_read(&any.records, id, buf + MOST_LEN - len, len, &info);
    case 3:
        return records_do(&any.records, len % 4, id, data, len);
    default:
        return bo_records_next(&any.records, &held.cursor, &id);
    }
}

static int use_fdb(uint32_t pick, uint32_t id, uint32_t len)
{
    const struct bo_fdb_data data = {buf, len / 2, buf, len / 2};
    struct bo_fdb_status status;
    const void *pointer;
    switch (pick) {
    case 0:
        return len % 2 ? bo_fdb_insert(&any.fdb, 0, id, &data, &held.record)
                       : bo_fdb_replace(&any.fdb, id, &data);
    case 1:
        return len % 2 ? bo_fdb_index_at(&held.index, id, buf, &held.record)
                       : bo_fdb_delete(&any.fdb, id);
    case 2:
        if (bo_fdb_pointer(&any.fdb, &held.record, &pointer) == BO_OK) {
            CHECK((const uint8_t *)pointer - rig.flash.mapped + held.record.len <=
                  bo_sim_size(rig.sim));
        }
        return bo_fdb_read(&any.fdb, &held.record, id, buf + MOST_LEN - len, len);
    case 3:
        return id % 2 ? bo_fdb_compact(&any.fdb) : bo_fdb_status(&any.fdb, &status);
    default:
        return bo_fdb_next(&any.fdb, &held.record);
    }
}

static int use_spill(uint32_t pick, uint32_t id, uint32_t len)
{
    struct bo_spill_config options = any.spill.config;
    switch (pick) {
    case 0:
        return bo_spill_put(&any.spill, buf, len % 48);
    case 1:
        return bo_spill_service(&any.spill, id);
    case 2:
        return bo_spill_previous(&any.spill, &held.cursor, buf + MOST_LEN - len, len, &len);
    case 3:
        options.keep = false;
        return bo_spill_mount(&any.spill, &rig.config, &options);
    default:
        return bo_spill_next(&any.spill, &held.cursor, buf + MOST_LEN - len, len, &len);
    }
}

static int (*const uses[])(uint32_t pick, uint32_t id, uint32_t len) = {
    [MAP] = use_map,         [QUEUE] = use_queue, [FCB] = use_fcb,
    [RECORDS] = use_records, [FDB] = use_fdb,     [SPILL] = use_spill};

static void start_again(void)
{
    memset(&held, 0, sizeof held);
    bo_fdb_index_init(&held.index, &any.fdb, 0, 2, held.ids, COUNT(held.ids));
}

static void walk_to_the_end(void)
{
    start_again();
    for (uint32_t n = 0; uses[any.kind](4, 0, MOST_LEN) == BO_OK; n++) {
        CHECK(n < bo_sim_size(rig.sim) / 4);
    }
}

static int use(void)
{
    const uint32_t pick = take() % 16;
    const uint32_t id = take_number();
    struct bo_health health;
    switch (pick) {
    case 0:
    case 1:
        return any_add(id);
    case 2:
        return any_drop(id);
    case 3:
        start_again();
        return any_mount();
    case 4:
        return id % 2 ? bo_maintain(&any.log) : bo_health(&any.log, &health);
    case 5:
        if (id % 2) {
            rig.failing_read = take();
            return BO_OK;
        }
        return bo_sim_flip(rig.sim, take_address(), 1U << id / 2 % 8);
    default:
        return uses[any.kind](pick % 5, id, take());
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input = data;
    input_left = size;
    any.kind = FUZZED_STORE;
    const uint32_t setup = take();
    rig_open(&layouts[setup % COUNT(layouts)]);
    rig_use_cache(setup / COUNT(layouts) % CACHES);
    rig.config.crc = paper_crc;
    memset(buf, 0, sizeof buf);

    struct paper paper = any_paper();
    craft(&paper);
    (void)any_load(&paper);
    walk_to_the_end();
    start_again();
    for (rig.step = 0; rig.step < MOST_STEPS && input_left > 0; rig.step++) {
        const int status = use();
        CHECK(status <= BO_OK && status >= BO_BUSY);
    }
    walk_to_the_end();
    IS(0, rig_teardown(NULL));
    return 0;
}
