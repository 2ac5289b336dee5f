/* The record store's calls, and the store against a model that is read between polls. */
#include "support/any.h"

static struct bo_records *const records = &any.records;
static uint8_t buf[512];
static struct bo_record_info info;

static void start(uint32_t pages, uint32_t size, enum cache cache)
{
    any.kind = RECORDS;
    rig_open_pages(pages, size);
    rig_use_cache(cache);
    OK(any_mount());
}

static int save(uint32_t id, const char *text)
{
    return records_do(records, BO_REQUEST_SAVE, id, text, strlen(text));
}

static int read_record(uint32_t id)
{
    return bo_records_read(records, id, buf, sizeof buf, &info);
}

static int factory_reset(void)
{
    return records_do(records, BO_REQUEST_FACTORY_RESET, 0, NULL, 0);
}

static void finish_polling(void)
{
    int status;
    while ((status = bo_records_poll(records)) == BO_BUSY) {
    }
    OK(status);
}

static void versions_count_updates_and_an_identical_save_writes_nothing(void **state)
{
    start(4, 512, NO_CACHE);
    OK(save(UINT32_MAX, "one"));
    OK(save(UINT32_MAX, "two"));
    OK(any_mount());
    const uint64_t writes = rig_writes();
    OK(save(UINT32_MAX, "two"));
    IS(writes, rig_writes());
    OK(read_record(UINT32_MAX));
    CHECK(info.version == 2 && info.len == 3 && !info.immortal);
    OK(records_do(records, BO_REQUEST_DELETE, UINT32_MAX, NULL, 0));
    OK(save(UINT32_MAX, ""));
    OK(read_record(UINT32_MAX));
    CHECK(info.version == 1 && info.len == 0);
}

static void refusals_reach_the_listener_and_write_nothing(void **state)
{
    start(2, 512, NO_CACHE);
    OK(records_do(records, BO_REQUEST_SAVE, 1, buf, 300));
    const uint64_t writes = rig_writes();
    IS(BO_FULL, records_do(records, BO_REQUEST_SAVE, 2, buf, 300));
    IS(BO_TOO_BIG, records_do(records, BO_REQUEST_SAVE, 2, buf, 512));
    IS(BO_TOO_BIG, records_do(records, BO_REQUEST_SAVE, 1, buf, UINT32_MAX));
    IS(BO_INVALID, records_do(records, BO_REQUEST_SAVE, 2, NULL, 1));
    IS(BO_NOT_FOUND, records_do(records, BO_REQUEST_DELETE, 2, NULL, 0));
    IS(BO_INVALID, records_do(records, BO_REQUEST_FACTORY_RESET + 1, 2, NULL, 0));
    IS(writes, rig_writes());
    IS(BO_TOO_BIG, bo_records_read(records, 1, buf, 299, &info));
    CHECK(info.len == 300 && info.version == 1);
}

static void a_request_is_queued_once_and_without_the_flash(void **state)
{
    struct bo_request first = {.id = 1};
    struct bo_request second = {.id = 2};
    start(4, 512, NO_CACHE);
    const struct bo_sim_counters before = *rig.counters;
    OK(bo_records_poll(records));
    OK(bo_records_submit(records, &first));
    OK(bo_records_submit(records, &second));
    IS(BO_INVALID, bo_records_submit(records, &first));
    IS(BO_INVALID, bo_records_submit(records, &second));
    assert_memory_equal(&before, rig.counters, sizeof before);
    IS(BO_NOT_FOUND, read_record(1));
    finish_polling();
    OK(read_record(1));
    OK(read_record(2));
}

static void save_again(struct bo_request *request, int result)
{
    OK(result);
    CHECK(!rig.locked && request->context == &info);
    OK(read_record(request->id));
    if (--request->user_type > 0) {
        request->id++;
        OK(bo_records_submit(records, request));
    }
}

static void a_listener_may_use_the_store(void **state)
{
    struct bo_request request = {.id = 1, .listener = save_again, .user_type = 3, .context = &info};
    start(4, 512, NO_CACHE);
    OK(bo_records_submit(records, &request));
    finish_polling();
    OK(read_record(3));
    IS(BO_NOT_FOUND, read_record(4));
}

static void cancel_spares_only_the_request_under_way(void **state)
{
    struct bo_request begun = {.id = 1, .data = buf, .len = 200};
    struct bo_request waiting = {.id = 2, .listener = save_again};
    start(4, 512, NO_CACHE);
    OK(bo_records_submit(records, &waiting));
    bo_records_cancel(records);
    OK(bo_records_poll(records));
    OK(bo_records_submit(records, &begun));
    OK(bo_records_submit(records, &waiting));
    IS(BO_BUSY, bo_records_poll(records));
    IS(BO_BUSY, bo_maintain(&records->log));
    bo_records_cancel(records);
    finish_polling();
    OK(read_record(1));
    IS(BO_NOT_FOUND, read_record(2));
}

static void a_decayed_record_is_corrupt_once(void **state)
{
    start(4, 512, ALL_KEYS);
    OK(save(1, "brittle"));
    rig_decay("brittle", 7);
    IS(BO_CORRUPT, read_record(1));
    IS(BO_NOT_FOUND, read_record(1));
}

static void a_cut_factory_reset_leaves_nothing_half_done(void **state)
{
    uint32_t outcomes[2] = {0, 0};
    for (uint32_t run = 0; run < 6 * 8 * 4; run++) {
        struct range range = {1, 1};
        start(3, 256, NO_CACHE);
        OK(records_do(records, BO_REQUEST_SAVE_IMMORTAL, 0, "serial", 6));
        any_churn(&range, 4 + run % 6, 100);
        if (run % 2 == 0) {
            OK(any_mount());
        }
        rig.step = run;
        bo_sim_cut(rig.sim, (struct bo_sim_fault){run / 6 % 8, run / 48 * 3, BO_TEAR_PREFIX, run});
        const int status = factory_reset();
        OK(any_mount());
        const bool done = read_record(1) == BO_NOT_FOUND;
        CHECK(done || status == BO_IO);
        outcomes[done]++;
        for (uint32_t id = 1; id < range.next; id++) {
            IS(done ? BO_NOT_FOUND : BO_OK, read_record(id));
        }
        OK(read_record(0));
        CHECK(info.immortal);
    }
    CHECK(outcomes[false] > 0 && outcomes[true] > 0);
}

static void the_block_that_frees_most_is_compacted_and_cold_ones_take_a_turn(void **state)
{
    start(6, 512, ALL_KEYS);
    for (uint32_t id = 1; id <= 4; id++) {
        OK(records_do(records, BO_REQUEST_SAVE, id, buf, 190));
    }
    for (uint32_t i = 0; i < 6000; i++) {
        OK(records_do(records, BO_REQUEST_SAVE, 0, &i, sizeof i));
        const struct bo_health health = rig_health(&records->log);
        CHECK(health.opened != 18 || (health.least_erases == 1 && health.most_erases >= 4));
    }
    const struct bo_health health = rig_health(&records->log);
    CHECK(health.opened > 200 && health.most_erases <= health.least_erases * 5 / 4);
}

enum { IDS = 16, MOST_LEN = 150, QUEUED = 3 };

static struct entry {
    struct bo_record_info info; /* version 0 for none */
    uint8_t data[MOST_LEN];
} model[IDS];

static uint32_t pending;

static uint32_t id_of(uint32_t index)
{
    return index * 0x11111111U;
}

static void apply(struct bo_request *request, int result)
{
    struct entry *entry = request->context;
    const bool immortal = request->type == BO_REQUEST_SAVE_IMMORTAL;
    IS(pending--, request->user_type);
    if (request->type == BO_REQUEST_FACTORY_RESET) {
        OK(result);
        for (uint32_t i = 0; i < IDS; i++) {
            model[i].info.version *= model[i].info.immortal;
        }
    } else if (request->type == BO_REQUEST_DELETE) {
        IS(entry->info.version > 0 ? BO_OK : BO_NOT_FOUND, result);
        entry->info.version = 0;
    } else if (result != BO_OK) {
        IS(BO_FULL, result);
        CHECK(entry->info.version == 0 || request->len > entry->info.len);
    } else if (entry->info.version == 0 || entry->info.immortal != immortal ||
               entry->info.len != request->len ||
               memcmp(entry->data, request->data, request->len) != 0) {
        entry->info = (struct bo_record_info){request->len, entry->info.version + 1, immortal};
        memcpy(entry->data, request->data, request->len);
    }
}

static void check_record(uint32_t index)
{
    const struct entry *entry = &model[index];
    IS(entry->info.version > 0 ? BO_OK : BO_NOT_FOUND, read_record(id_of(index)));
    if (entry->info.version > 0) {
        IS(entry->info.version, info.version);
        IS(entry->info.immortal, info.immortal);
        CHECK(info.len == entry->info.len && memcmp(buf, entry->data, info.len) == 0);
    }
}

static void check_walk(void)
{
    struct bo_cursor cursor = {0};
    uint32_t seen[IDS] = {0};
    uint32_t id;
    int status;
    while ((status = bo_records_next(records, &cursor, &id)) == BO_OK) {
        IS(id_of(id % IDS), id);
        seen[id % IDS]++;
    }
    IS(BO_NOT_FOUND, status);
    for (uint32_t i = 0; i < IDS; i++) {
        IS(model[i].info.version > 0, seen[i]);
    }
}

static void submit_some(void)
{
    static struct bo_request requests[QUEUED];
    static uint8_t data[QUEUED][MOST_LEN];
    static uint32_t index;
    pending = 1 + below(QUEUED);
    for (uint32_t i = 0; i < pending; i++) {
        const uint32_t pick = below(100);
        index = rig.step > 0 && below(2) ? index : below(IDS);
        const uint32_t len = below(2) ? model[index].info.len : below(below(4) ? 50 : MOST_LEN);
        const enum bo_request_type type = pick < 70   ? BO_REQUEST_SAVE
                                          : pick < 84 ? BO_REQUEST_SAVE_IMMORTAL
                                          : pick < 98 ? BO_REQUEST_DELETE
                                                      : BO_REQUEST_FACTORY_RESET;
        fill(data[i], len, 12 + below(4));
        requests[i] = (struct bo_request){type,  id_of(index), data[i],       len,
                                          apply, pending - i,  &model[index], NULL};
        OK(bo_records_submit(records, &requests[i]));
    }
}

static void each_poll_does_one_operation_and_reads_follow_the_model(void **state)
{
    any.kind = RECORDS;
    for (uint32_t run = 0; run < CHIPS * CACHES; run++) {
        rig_open(&chips[run % CHIPS]);
        rig_use_cache(run / CHIPS);
        rig_seed(run);
        memset(model, 0, sizeof model);
        for (rig.step = 0; rig.step < 200; rig.step++) {
            if (rig.step == 0 || below(12) == 0) {
                OK(any_mount());
            }
            for (submit_some(); pending > 0;) {
                const uint64_t writes = rig_writes();
                const int status = bo_records_poll(records);
                IS(pending > 0 ? BO_BUSY : BO_OK, status);
                CHECK(rig_writes() - writes <= 1);
                check_record(below(IDS));
                if (below(24) == 0) {
                    check_walk();
                }
            }
        }
        check_walk();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(versions_count_updates_and_an_identical_save_writes_nothing),
        TEST(refusals_reach_the_listener_and_write_nothing),
        TEST(a_request_is_queued_once_and_without_the_flash),
        TEST(a_listener_may_use_the_store),
        TEST(cancel_spares_only_the_request_under_way),
        TEST(a_decayed_record_is_corrupt_once),
        TEST(a_cut_factory_reset_leaves_nothing_half_done),
        TEST(the_block_that_frees_most_is_compacted_and_cold_ones_take_a_turn),
        TEST(each_poll_does_one_operation_and_reads_follow_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
