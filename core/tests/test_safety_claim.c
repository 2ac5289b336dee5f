/* Starting a store on flash that has no committed block. */
#include "support/sketch.h"
#include "support/tap.h"

enum { PAGE = 256, PAGES = 6, CLAIM = 0x5A };

static struct paper start(void)
{
    any.kind = QUEUE;
    tap_open_pages(PAGES, PAGE);
    return any_paper();
}

static void expect_a_working_store(void)
{
    OK(any_add(0));
    OK(any_mount());
    any_expect((struct range){0, 1});
}

static void the_last_blocks_are_overlooked_only_after_a_claim(void **state)
{
    for (uint32_t page = PAGES - 2; page < PAGES; page++) {
        struct paper paper = start();
        paper.image[page * PAGE + 100] = 0;
        IS(BO_FOREIGN, any_load(&paper));
        IS(0, tap.count);
        paper.image[0] = CLAIM;
        OK(any_load(&paper));
        expect_a_working_store();
    }
}

static void a_failed_read_does_not_pass_foreign_data_for_a_claim(void **state)
{
    struct paper paper = start();
    paper.image[0] = 0;
    for (rig.step = 1; rig.failing_read == 0; rig.step++) {
        rig.failing_read = rig.step;
        const int status = any_load(&paper);
        IS(rig.failing_read == 0 ? BO_IO : BO_FOREIGN, status);
        IS(0, tap.count);
    }
}

static void claims_stop_at_the_end_of_their_block(void **state)
{
    struct paper paper = start();
    memset(paper.image, CLAIM, PAGE - paper.granule);
    OK(any_load(&paper));
    IS(0xFF, rig_image()[PAGE]);
    expect_a_working_store();
}

static void a_claim_that_cannot_be_written_stops_no_store(void **state)
{
    start();
    tap.script = "x";
    OK(any_mount());
    expect_a_working_store();
}

static void a_new_store_tries_only_blocks_that_mount_would_overlook(void **state)
{
    start();
    tap.failing_erases[PAGES - 1] = tap.failing_erases[PAGES - 2] = TAP_FOR_EVER;
    IS(BO_READ_ONLY, any_mount());
    IS(0, rig.counters->erases);
}

static void nothing_is_kept_of_a_first_header_that_was_not_committed(void **state)
{
    struct paper paper = start();
    paper.image[0] = CLAIM;
    paper_open(&paper, PAGES - 2, 1, 1, 0);
    sketch_field(&paper, AT_RETIRED, PAGES);
    OK(any_load(&paper));
    IS(0, rig_health(&any.log).retired_blocks);
}

static void pages_smaller_than_a_header_are_not_read_past_their_end(void **state)
{
    any.kind = QUEUE;
    rig_open_pages(32, 32);
    OK(any_mount());
    expect_a_working_store();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_last_blocks_are_overlooked_only_after_a_claim),
        TEST(a_failed_read_does_not_pass_foreign_data_for_a_claim),
        TEST(claims_stop_at_the_end_of_their_block),
        TEST(a_claim_that_cannot_be_written_stops_no_store),
        TEST(a_new_store_tries_only_blocks_that_mount_would_overlook),
        TEST(nothing_is_kept_of_a_first_header_that_was_not_committed),
        TEST(pages_smaller_than_a_header_are_not_read_past_their_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
