/* Opening, retiring and discarding blocks, when the writes that do it fail. */
#include "support/sketch.h"
#include "support/tap.h"

enum { PAGE = 256, RETIRED_SLOTS = 5 };

static struct paper start(enum kind kind, uint32_t pages)
{
    any.kind = kind;
    tap_open_pages(pages, PAGE);
    rig.config.block_size = PAGE;
    return any_paper();
}

static uint32_t retired(void)
{
    return rig_health(&any.log).retired_blocks;
}

static void expect_now_and_after_a_boot(struct range range)
{
    any_expect(range);
    OK(any_mount());
    any_expect(range);
}

/* A queue in the last block, which its next item will not fit. That opens block 0 with an erase, the
 * header, the item and two marks. */
static struct range start_with_a_full_head(uint32_t pages)
{
    struct range range = {0, 0};
    start(QUEUE, pages);
    OK(any_mount());
    any_churn(&range, 9, 9);
    IS(1, rig_health(&any.log).opened);
    return range;
}

static void a_write_that_lands_and_reports_failure_happens_once(void **state)
{
    static const char *const scripts[] = {"L", "LL", "L.L", "L..L"};
    for (uint32_t run = 0; run < 20 * COUNT(scripts); run++) {
        struct range range = {0, 0};
        start(QUEUE, 6);
        rig.step = run;
        OK(any_mount());
        tap.skip = run / COUNT(scripts);
        tap.script = scripts[run % COUNT(scripts)];
        any_churn(&range, 16, 16);
        expect_now_and_after_a_boot(range);
    }
}

static void a_retired_block_is_neither_read_nor_taken_for_the_head(void **state)
{
    static const char *const scripts[] = {"..xxx", "...Lxx"};
    for (uint32_t i = 0; i < COUNT(scripts); i++) {
        struct range range = start_with_a_full_head(4);
        tap.script = scripts[i];
        OK(any_add(range.next++));
        IS(1, retired());
        tap.failing_erases[0] = TAP_FOR_EVER;
        expect_now_and_after_a_boot(range);
    }
}

/* Retiring the block leaves no room, but its mark has landed. */
static void a_change_that_may_be_on_flash_is_not_refused_as_full(void **state)
{
    struct range range = start_with_a_full_head(3);
    tap.script = "...Lxx";
    IS(BO_IO, any_add(range.next++));
    expect_now_and_after_a_boot(range);
}

static void doubt_about_one_change_does_not_pass_to_the_next(void **state)
{
    struct range range = start_with_a_full_head(3);
    tap.script = "...L";
    any_fill(&range);
    expect_now_and_after_a_boot(range);
}

static void strikes_do_not_pass_to_the_next_change(void **state)
{
    struct range range = start_with_a_full_head(4);
    tap.script = "xxrx";
    IS(BO_IO, any_add(range.next));
    OK(any_add(range.next));
    IS(0, retired());
}

/* The last append copies the head to void the reserved entry, and then needs another block. */
static void strikes_do_not_pass_to_the_next_block(void **state)
{
    static const uint8_t entry[150];
    start(FCB, 4);
    OK(any_mount());
    OK(bo_fcb_append(&any.fcb, entry, sizeof entry));
    OK(bo_fcb_reserve(&any.fcb, 10));
    tap.failing_erases[0] = 2;
    tap.failing_erases[1] = 1;
    OK(bo_fcb_append(&any.fcb, entry, sizeof entry));
    IS(0, tap.failing_erases[0] + tap.failing_erases[1]);
    IS(0, retired());
}

static void a_change_gives_up_when_no_block_will_erase(void **state)
{
    const struct range range = start_with_a_full_head(12);
    for (uint32_t page = 0; page < 12; page++) {
        tap.failing_erases[page] = TAP_FOR_EVER;
    }
    IS(BO_IO, any_add(range.next));
    any_expect(range);
}

static void a_sixth_bad_block_takes_the_place_of_the_first(void **state)
{
    struct paper paper = start(QUEUE, 10);
    sketch_block(&paper, 0, 1, 1, "mm0F");
    for (uint32_t slot = 0; slot < RETIRED_SLOTS; slot++) {
        sketch_field(&paper, AT_RETIRED + 2 * slot, 2 + slot);
    }
    tap.failing_erases[6] = TAP_FOR_EVER;
    OK(any_load(&paper));
    OK(any_add(1));
    expect_now_and_after_a_boot((struct range){0, 2});
    IS(RETIRED_SLOTS, retired());
}

/* Blocks 1 to 5 would be live, with item 9, if the head did not name them. */
static void a_retired_block_that_would_be_live_keeps_its_place(void **state)
{
    for (enum cache cache = NO_CACHE; cache <= PAGE_STATES; cache++) {
        struct paper paper = start(QUEUE, 10);
        rig_use_cache(cache);
        sketch_block(&paper, 0, 1, 1, "mm0F");
        for (uint32_t index = 1; index <= 5; index++) {
            sketch_block(&paper, index, index + 1, 1, "9mm");
        }
        sketch_block(&paper, 6, 7, 1, "1F");
        for (uint32_t slot = 1; slot < RETIRED_SLOTS; slot++) {
            sketch_field(&paper, AT_RETIRED + 2 * slot, 1 + slot);
        }
        sketch_field(&paper, AT_REPLACED, 6);
        tap.failing_erases[5] = tap.failing_erases[7] = TAP_FOR_EVER;
        OK(any_load(&paper));
        IS(BO_IO, any_add(2));
        IS(2 * 3, tap.count);
        expect_now_and_after_a_boot((struct range){0, 2});
    }
}

static void without_a_free_block_nothing_is_erased(void **state)
{
    for (uint32_t is_settled = 0; is_settled < 2; is_settled++) {
        struct paper paper = start(QUEUE, 2);
        sketch_block(&paper, 0, 1, 1, is_settled ? "mm0F" : "mm0F!");
        sketch_field(&paper, AT_RETIRED, 2);
        IS(is_settled ? BO_OK : BO_READ_ONLY, any_load(&paper));
        IS(is_settled ? BO_OK : BO_IO, bo_maintain(&any.log));
        IS(BO_IO, any_drop(0));
        IS(0, tap.count);
        any_expect((struct range){0, 1});
    }
}

static void blocks_freed_in_this_boot_can_take_a_copy_of_the_head(void **state)
{
    struct paper paper = start(QUEUE, 3);
    sketch_block(&paper, 0, 1, 1, "mm0F");
    sketch_block(&paper, 1, 2, 1, "1mm");
    sketch_field(&paper, AT_RETIRED, 3);
    OK(any_load(&paper));
    OK(any_drop(0));
    tap.script = "xx";
    OK(any_add(2));
    expect_now_and_after_a_boot((struct range){1, 3});
}

/* Mount erases block 2, but block 1 is opened. */
static void an_erase_of_one_block_does_not_stand_for_another(void **state)
{
    struct paper paper = start(QUEUE, 4);
    sketch_block(&paper, 0, 1, 1, "mm0F");
    sketch_block(&paper, 2, 2, 1, "1");
    OK(any_load(&paper));
    OK(any_add(1));
    IS('B', rig_image()[PAGE]);
    IS(1, bo_sim_wear(rig.sim, 1));
}

static void an_uncommitted_block_gets_three_tries_to_erase(void **state)
{
    struct paper paper = start(QUEUE, 4);
    sketch_block(&paper, 0, 1, 1, "mm0F");
    sketch_block(&paper, 1, 2, 1, "1");
    tap.failing_erases[1] = 2;
    OK(any_load(&paper));
    IS(1, bo_sim_wear(rig.sim, 1));
    IS(0, retired());
}

/* Its weak mark is wrong in one boot and sound in the next. */
static void an_uncommitted_block_that_will_not_erase_never_counts(void **state)
{
    struct paper paper = start(QUEUE, 4);
    sketch_block(&paper, 2, 1, 1, "0mm");
    sketch_block(&paper, 0, 2, 1, "9m");
    tap.weak.at = paper.at - paper.granule;
    tap.failing_erases[0] = TAP_FOR_EVER;
    OK(any_load(&paper));
    OK(any_add(1));
    tap.weak.at = 0;
    expect_now_and_after_a_boot((struct range){0, 2});
}

static void more_such_blocks_than_can_be_retired_leave_a_store_read_only(void **state)
{
    struct paper paper = start(QUEUE, 32);
    sketch_block(&paper, 0, 1, 1, "0mm");
    for (uint32_t index = 1; index < 30; index++) {
        sketch_block(&paper, index, index + 1, 1, "9");
        tap.failing_erases[index] = TAP_FOR_EVER;
    }
    IS(BO_READ_ONLY, any_load(&paper));
    IS(BO_IO, any_add(1));
    any_expect((struct range){0, 1});
}

/* No call comes between the request that fails and the next. */
static void a_read_that_fails_between_polls_costs_no_block(void **state)
{
    static const struct chip once = {"write once", {{4, PAGE}}, {.write_unit = 4, .max_writes = 1}};
    any.kind = RECORDS;
    for (uint32_t write = 0; write < 14; write++) {
        uint32_t failures = 0;
        tap_open(&once);
        rig.step = write;
        OK(any_mount());
        tap.skip = write;
        tap.script = "r";
        for (uint32_t number = 0; number < 10; number++) {
            if (any_add(number) != BO_OK) {
                failures++;
                OK(any_add(number));
            }
        }
        IS(1, failures);
        IS(0, retired());
        expect_now_and_after_a_boot((struct range){0, 10});
    }
}

static void a_polled_change_moves_the_head_only_with_its_last_write(void **state)
{
    static const uint8_t data[100];
    struct bo_request request = {.id = 2, .data = data, .len = sizeof data};
    start(RECORDS, 4);
    OK(any_mount());
    OK(records_do(&any.records, BO_REQUEST_SAVE, 1, data, sizeof data));
    OK(bo_records_submit(&any.records, &request));
    while (bo_records_poll(&any.records) == BO_BUSY) {
        IS(1, rig_health(&any.log).opened);
    }
    IS(2, rig_health(&any.log).opened);
}

static void a_recovery_that_fails_halfway_is_not_read_from(void **state)
{
    struct paper paper = start(QUEUE, 4);
    sketch_block(&paper, 0, 1, 1, "mm01F");
    sketch_block(&paper, 1, 2, 1, "mm23");
    rig.bad_to = UINT32_MAX;
    rig.bad_erase = rig.bad_program = true;
    IS(BO_READ_ONLY, any_load(&paper));
    for (rig.step = 1; rig.step < 30; rig.step++) {
        rig.failing_read = rig.step;
        IS(BO_IO, any_add(4));
        IS(0, rig.failing_read);
        any_expect((struct range){0, 4});
    }
}

static void a_bus_that_fails_is_not_tried_at_every_granule(void **state)
{
    uint32_t len;
    struct paper paper = start(MAP, 4);
    sketch_block(&paper, 0, 1, 1, "mm0F");
    OK(any_load(&paper));
    tap.dead_bus = true;
    IS(BO_IO, bo_map_get(&any.map, "k", 1, NULL, 0, &len));
    CHECK(tap.failed_reads <= 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_write_that_lands_and_reports_failure_happens_once),
        TEST(a_retired_block_is_neither_read_nor_taken_for_the_head),
        TEST(a_change_that_may_be_on_flash_is_not_refused_as_full),
        TEST(doubt_about_one_change_does_not_pass_to_the_next),
        TEST(strikes_do_not_pass_to_the_next_change),
        TEST(strikes_do_not_pass_to_the_next_block),
        TEST(a_change_gives_up_when_no_block_will_erase),
        TEST(a_sixth_bad_block_takes_the_place_of_the_first),
        TEST(a_retired_block_that_would_be_live_keeps_its_place),
        TEST(without_a_free_block_nothing_is_erased),
        TEST(blocks_freed_in_this_boot_can_take_a_copy_of_the_head),
        TEST(an_erase_of_one_block_does_not_stand_for_another),
        TEST(an_uncommitted_block_gets_three_tries_to_erase),
        TEST(an_uncommitted_block_that_will_not_erase_never_counts),
        TEST(more_such_blocks_than_can_be_retired_leave_a_store_read_only),
        TEST(a_read_that_fails_between_polls_costs_no_block),
        TEST(a_polled_change_moves_the_head_only_with_its_last_write),
        TEST(a_recovery_that_fails_halfway_is_not_read_from),
        TEST(a_bus_that_fails_is_not_tried_at_every_granule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
