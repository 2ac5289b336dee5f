/* Bits that rot, and contents that no store would write. */
#include "support/any.h"

static uint8_t image[3072];

static void start(struct range *range, uint32_t count)
{
    rig_open(&chips[PLAIN]);
    OK(any_mount());
    *range = (struct range){0, 0};
    any_churn(range, count, count);
}

/* Boots from `image` with one bit wrong in byte `rig.step`, and lists the items. */
static void boot_with_rot(struct items *items)
{
    OK(bo_sim_load(rig.sim, image, bo_sim_size(rig.sim)));
    OK(bo_sim_flip(rig.sim, rig.step, 1U << rig.step % 7));
    OK(any_mount());
    OK(any_list(items));
}

/* The head has long and short records after its only marks, or around a later boot's pad and marks. */
static void one_rotten_bit_costs_one_item_at_most(void **state)
{
    any_choose(state);
    for (uint32_t boots = 0; boots < 2; boots++) {
        struct range range;
        struct items items;
        start(&range, 5);
        OK(boots > 0 ? any_mount() : BO_OK);
        any_churn(&range, 4, 9);
        memcpy(image, rig_image(), bo_sim_size(rig.sim));
        const uint32_t head = rig_find("Bo\1", 3);
        for (rig.step = head; rig.step < head + 512; rig.step++) {
            boot_with_rot(&items);
            const uint32_t left = items.count;
            CHECK(left >= 8);
            OK(any_add(9));
            OK(any_mount());
            OK(any_list(&items));
            IS(left + 1, items.count);
        }
    }
}

static void one_rotten_bit_does_not_undo_a_factory_reset(void **state)
{
    struct range range;
    struct items items;
    any.kind = RECORDS;
    start(&range, 2);
    OK(records_do(&any.records, BO_REQUEST_FACTORY_RESET, 0, NULL, 0));
    range.first = range.next;
    any_churn(&range, 3, 3);
    memcpy(image, rig_image(), bo_sim_size(rig.sim));
    const uint32_t head = rig_find("Bo\1", 3);
    for (rig.step = head; rig.step < head + 256; rig.step++) {
        boot_with_rot(&items);
        CHECK(items.count >= 2 && items.numbers[0] >= range.first);
    }
}

static void one_wrong_bit_in_a_header_is_corrected(void **state)
{
    struct range range;
    any_choose(state);
    start(&range, 2);
    OK(any_mount());
    const uint32_t header = rig_find("Bo\1", 3);
    const uint64_t writes = rig_writes();
    for (rig.step = 0; rig.step < 8 * PAPER_HEADER; rig.step++) {
        OK(bo_sim_flip(rig.sim, header + rig.step / 8, 1U << rig.step % 8));
        OK(any_mount());
        any_expect(range);
        OK(bo_sim_flip(rig.sim, header + rig.step / 8, 1U << rig.step % 8));
    }
    IS(writes, rig_writes());
}

/* No store writes a block so full that a copy of it has no room for two marks. */
static void a_copy_that_outgrows_its_block_stops_there(void **state)
{
    static const uint8_t entry[512 - 48 - 12 - 6 - 4];
    uint8_t buf[sizeof entry];
    uint32_t len;
    any.kind = QUEUE;
    rig_open(&chips[PLAIN]);
    struct paper paper = any_paper();
    paper_open(&paper, 0, 1, 1, 0);
    paper_mark(&paper);
    paper_write(&paper, &(struct paper_record){DATA, NULL, 0, entry, sizeof entry, false});
    IS(BO_READ_ONLY, any_load(&paper));
    assert_memory_equal(paper.image + 1024, rig_image() + 1024, 1024);
    OK(bo_queue_peek(&any.queue, buf, sizeof buf, &len));
    IS(sizeof entry, len);
}

/* The plan counted on leaving the old version of 1 behind. Then its new version rots. */
static void rot_during_a_compaction_costs_no_other_record(void **state)
{
    static const uint32_t ids[] = {1, 2, 3, 1, 4, 5};
    uint8_t data[280];
    struct bo_record_info info;
    struct bo_request request = {.id = 6, .data = data, .len = sizeof data};
    any.kind = RECORDS;
    rig_open_pages(3, 1024);
    OK(any_mount());
    for (uint32_t i = 0; i < COUNT(ids); i++) {
        fill(data, sizeof data, i);
        OK(records_do(&any.records, BO_REQUEST_SAVE, ids[i], data, sizeof data));
    }
    OK(bo_records_submit(&any.records, &request));
    IS(BO_BUSY, bo_records_poll(&any.records));
    IS(1, bo_sim_wear(rig.sim, 1));
    fill(image, sizeof data, 3);
    rig_decay(image, sizeof data);
    memcpy(image, rig_image(), sizeof image);
    while (bo_records_poll(&any.records) == BO_BUSY) {
    }
    assert_memory_equal(image + 2048, rig_image() + 2048, 1024);
    OK(any_mount());
    for (uint32_t id = 2; id <= 5; id++) {
        OK(bo_records_read(&any.records, id, data, sizeof data, &info));
    }
}

static void a_floor_of_zero_makes_no_blank_block_live(void **state)
{
    any_choose(state);
    rig_open(&chips[PLAIN]);
    rig_use_cache(ALL_KEYS);
    struct paper paper = any_paper();
    paper_open(&paper, 0, 1, 0, 0);
    paper_pair(&paper);
    OK(any_load(&paper));
    IS(paper.blocks - 1, rig_health(&any.log).free_blocks);
    IS(BO_NOT_FOUND, any_drop(0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_ALL(one_rotten_bit_costs_one_item_at_most),
        TEST(one_rotten_bit_does_not_undo_a_factory_reset),
        TEST_AS(one_wrong_bit_in_a_header_is_corrected, MAP),
        TEST(a_copy_that_outgrows_its_block_stops_there),
        TEST(rot_during_a_compaction_costs_no_other_record),
        TEST_KEYED(a_floor_of_zero_makes_no_blank_block_live),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
