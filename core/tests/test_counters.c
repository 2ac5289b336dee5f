/* Every counter across its edge, on flash that is crafted to be just before it. */
#include "support/any.h"

/* An empty store whose only block is the first. */
static struct paper craft(uint32_t sequence, uint32_t counter)
{
    rig_open(&chips[PLAIN]);
    struct paper paper = any_paper();
    paper_open(&paper, 0, sequence, sequence, counter);
    paper_pair(&paper);
    return paper;
}

static void sector_order_holds_past_32768_65536_and_2_to_the_31(void **state)
{
    static const uint32_t edges[] = {32768, 65536, 1U << 31};
    any_choose(state);
    for (uint32_t run = 0; run < 2 * COUNT(edges); run++) {
        struct range range = {0, 0};
        const struct paper paper = craft(edges[run / 2] - 3, 0);
        rig_use_cache(run % 2 * ALL_KEYS);
        OK(any_load(&paper));
        while (rig_health(&any.log).opened < edges[run / 2] + 5) {
            any_churn(&range, 5, 20);
            OK(any_mount());
            any_expect(range);
        }
    }
}

static void at_the_last_sequence_number_writes_fail_and_reads_go_on(void **state)
{
    struct range range = {0, 0};
    int status;
    any_choose(state);
    const struct paper paper = craft(UINT32_MAX - 5, 0);
    OK(any_load(&paper));
    do {
        const bool adds = range.next - range.first < 10;
        status = adds ? any_add(range.next) : any_drop(range.first);
        range.next += adds && status == BO_OK;
        if (!adds && status == BO_OK) {
            range.first = any.kind == FCB ? any_range(range.next).first : range.first + 1;
        }
        any_expect(range);
        CHECK(++rig.step < 2000);
    } while (status == BO_OK);
    IS(BO_IO, status);
    IS(UINT32_MAX, rig_health(&any.log).opened);
    status = any_mount();
    CHECK(status == BO_OK || status == BO_READ_ONLY);
    any_expect(range);
}

static void erase_counts_pass_65536(void **state)
{
    struct range range = {0, 0};
    any.kind = MAP;
    const struct paper paper = craft(300000, 0);
    paper_set(paper.image + AT_ERASES, 4, 65534);
    paper_seal(paper.image);
    OK(any_load(&paper));
    any_churn(&range, 300, 10);
    const struct bo_health health = rig_health(&any.log);
    CHECK(health.least_erases > 65536);
    IS(65534 + bo_sim_wear(rig.sim, 0), paper_get(rig_image() + AT_ERASES, 4));
}

/* Marks and floors hold an offset in 16 bits. */
static void offsets_reach_the_end_of_the_largest_block(void **state)
{
    static uint8_t bytes[20000];
    uint32_t len;
    any.kind = QUEUE;
    rig_open_pages(2, 256 * 1024);
    rig.config.crc = paper_crc;
    OK(any_mount());
    for (rig.step = 0; rig.step < 16; rig.step++) {
        fill(bytes, sizeof bytes, rig.step);
        OK(bo_queue_push(&any.queue, bytes, sizeof bytes));
        OK(any_mount());
        if (rig.step > 0) {
            OK(bo_queue_pop(&any.queue, bytes, sizeof bytes, &len));
            CHECK(is_filled(bytes, len, rig.step - 1));
        }
    }
    IS(2, rig_health(&any.log).opened);
}

static void write_keyed(struct paper *paper, uint32_t id, const void *value, uint32_t len)
{
    paper_write(paper, &(struct paper_record){DATA, &id, sizeof id, value, len, false});
}

static void versions_pass_65536_and_wrap_to_1(void **state)
{
    static const uint32_t versions[][3] = {{65535, 65536, 65537}, {UINT32_MAX - 1, UINT32_MAX, 1}};
    any.kind = RECORDS;
    for (uint32_t i = 0; i < COUNT(versions); i++) {
        struct paper paper = craft(1, 0);
        write_keyed(&paper, 7, (uint32_t[]){versions[i][0], 0, 0}, 12);
        OK(any_load(&paper));
        for (uint32_t n = 0; n < 3; n++) {
            struct bo_record_info info;
            uint32_t value;
            OK(records_do(&any.records, BO_REQUEST_SAVE, 7, &n, sizeof n));
            OK(any_mount());
            OK(bo_records_read(&any.records, 7, &value, sizeof value, &info));
            IS(n, value);
            IS(versions[i][n], info.version);
        }
    }
}

static void the_last_epoch_refuses_a_factory_reset(void **state)
{
    struct bo_record_info info;
    any.kind = RECORDS;
    for (uint32_t run = 0; run < 2; run++) {
        const struct paper paper = craft(1, run == 0 ? 65534 : UINT32_MAX - 3);
        OK(any_load(&paper));
        OK(records_do(&any.records, BO_REQUEST_SAVE_IMMORTAL, 1, NULL, 0));
        for (rig.step = 0; rig.step < 4; rig.step++) {
            const bool refused = run == 1 && rig.step >= 2;
            OK(records_do(&any.records, BO_REQUEST_SAVE, 2, NULL, 0));
            IS(refused ? BO_FULL : BO_OK,
               records_do(&any.records, BO_REQUEST_FACTORY_RESET, 0, NULL, 0));
            OK(any_mount());
            OK(bo_records_read(&any.records, 1, NULL, 0, &info));
            IS(refused ? BO_OK : BO_NOT_FOUND, bo_records_read(&any.records, 2, NULL, 0, &info));
            CHECK(info.immortal != refused);
        }
    }
}

static void ids_pass_65536_and_are_not_reused_at_their_end(void **state)
{
    const struct bo_fdb_data none = {0};
    any.kind = FDB;
    for (uint32_t run = 0; run < 2; run++) {
        const uint32_t last = run == 0 ? 65534 : UINT32_MAX - 3;
        const struct paper paper = craft(1, last);
        struct bo_fdb_record record;
        OK(any_load(&paper));
        OK(bo_fdb_insert(&any.fdb, 1, 0, &none, NULL));
        OK(bo_fdb_insert(&any.fdb, 1, last + 1, &none, NULL));
        OK(any_mount());
        OK(bo_fdb_first(&any.fdb, 1, &record));
        OK(bo_fdb_next(&any.fdb, &record));
        CHECK(record.id == last + 2 && record.parent == last + 1);
        IS(BO_NOT_FOUND, bo_fdb_next(&any.fdb, &record));
        OK(bo_fdb_delete(&any.fdb, last + 1));
        OK(bo_fdb_compact(&any.fdb));
        OK(any_mount());
        IS(run == 0 ? BO_OK : BO_FULL, bo_fdb_insert(&any.fdb, 1, 0, &none, &record));
        CHECK(run == 1 || record.id == last + 3);
    }
}

/* These counters live in RAM, where 4 GiB of frames would bring them. */
static void the_spill_counters_wrap(void **state)
{
    uint8_t bytes[MOST_ITEM_LEN];
    any.kind = SPILL;
    for (uint32_t before = 0; before < 140; before++) {
        struct bo_spill_stats stats;
        uint32_t next = 0;
        rig_open(&chips[PLAIN]);
        rig.step = before;
        OK(any_mount());
        any.spill.put = any.spill.taken = 0 - before;
        any.spill.refused = UINT32_MAX;
        for (uint32_t round = 0; round < 2; round++) {
            while (bo_spill_put(&any.spill, bytes, item_bytes(next, bytes)) == BO_OK) {
                next++;
            }
            OK(bo_spill_service(&any.spill, 0));
        }
        IS(13, next);
        any_expect((struct range){0, next});
        OK(bo_spill_stats(&any.spill, &stats));
        IS(1, stats.dropped_at_put);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_ALL(sector_order_holds_past_32768_65536_and_2_to_the_31),
        TEST_ALL(at_the_last_sequence_number_writes_fail_and_reads_go_on),
        TEST(erase_counts_pass_65536),
        TEST(offsets_reach_the_end_of_the_largest_block),
        TEST(versions_pass_65536_and_wrap_to_1),
        TEST(the_last_epoch_refuses_a_factory_reset),
        TEST(ids_pass_65536_and_are_not_reused_at_their_end),
        TEST(the_spill_counters_wrap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
