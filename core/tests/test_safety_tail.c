/* The end of the head: the order of a record's writes, pads, marks, and checks that read at random. */
#include "support/sketch.h"
#include "support/tap.h"

enum { GRANULE = 4, MARK_SIZE = 12, PAGE = 512 };

static struct paper start(enum kind kind)
{
    any.kind = kind;
    tap_open(&chips[PLAIN]);
    return any_paper();
}

static uint32_t end_of_last_write(void)
{
    return tap.writes[tap.count - 1].addr + tap.writes[tap.count - 1].len;
}

static void expect_pad_and_pair(uint32_t from, uint32_t to)
{
    for (uint32_t addr = from; addr < to; addr++) {
        IS(0, rig_image()[addr]);
    }
    IS((uint8_t) ~(MARK << 5), rig_image()[to]);
    IS((uint8_t) ~(MARK << 5), rig_image()[to + MARK_SIZE]);
}

static void the_check_has_its_own_program_unless_bursts_are_known_to_be_small(void **state)
{
    static const uint32_t bursts[] = {0, 2 * GRANULE, 256};
    for (uint32_t i = 0; i < COUNT(bursts); i++) {
        start(QUEUE);
        rig.step = i;
        rig.flash.burst = bursts[i];
        OK(any_mount());
        tap.count = 0;
        OK(any_add(0));
        IS(2, tap.count);
        IS(tap.writes[0].addr + tap.writes[0].len, tap.writes[1].addr);
        IS(GRANULE, tap.writes[1].len);
    }
}

static void granules_that_stay_blank_are_not_spent_on_write_once_flash(void **state)
{
    uint8_t entry[100];
    any.kind = QUEUE;
    tap_open(&chips[ECC]);
    OK(any_mount());
    memset(entry, 0xFF, sizeof entry);
    tap.count = 0;
    OK(bo_queue_push(&any.queue, entry, sizeof entry));
    IS(2, tap.count);
    IS(8, tap.writes[0].len);
    IS(8, tap.writes[1].len);
}

static void a_boot_writes_a_pair_unless_the_head_ends_in_one(void **state)
{
    static const char *const heads[] = {"0mm", "mm0_mm", "0m", "mm0", "mm0_m", "0m_m", "0mm_", "0mm1!"};
    for (uint32_t i = 0; i < COUNT(heads); i++) {
        struct paper paper = start(QUEUE);
        rig.step = i;
        sketch_block(&paper, 0, 1, 1, heads[i]);
        OK(any_load(&paper));
        IS(i < 2 ? 0 : 3, tap.count);
        any_expect((struct range){0, 1});
    }
}

static void the_first_write_of_a_boot_is_a_pad(void **state)
{
    struct paper paper = start(QUEUE);
    sketch_block(&paper, 0, 1, 1, "0mm");
    OK(any_load(&paper));
    OK(any_add(1));
    expect_pad_and_pair(paper.at, paper.at + 2 * GRANULE);
}

static void a_pad_that_fails_is_covered_by_a_longer_one(void **state)
{
    struct paper paper = start(QUEUE);
    sketch_block(&paper, 0, 1, 1, "0mm");
    OK(any_load(&paper));
    tap.script = "x";
    OK(any_add(1));
    expect_pad_and_pair(paper.at, paper.at + 4 * GRANULE);
}

/* Only the first granule of the record lands. After two alike entries it is a short one. */
static void a_pad_reaches_two_granules_past_a_torn_record(void **state)
{
    const struct bo_sim_fault fault = {0, GRANULE, BO_TEAR_PREFIX, 0};
    uint8_t entry[40];
    memset(entry, 1, sizeof entry);
    for (uint32_t run = 0; run < 4; run++) {
        const bool is_short = run % 2;
        start(QUEUE);
        rig.step = run;
        OK(any_mount());
        for (uint32_t i = 0; i < 2 && is_short; i++) {
            OK(bo_queue_push(&any.queue, entry, sizeof entry));
        }
        const uint32_t at = end_of_last_write();
        (run < 2 ? bo_sim_cut : bo_sim_fail)(rig.sim, fault);
        IS(run < 2 ? BO_IO : BO_OK, bo_queue_push(&any.queue, entry, sizeof entry));
        OK(any_mount());
        expect_pad_and_pair(at + GRANULE, at + (is_short ? 44 : 48) + 2 * GRANULE);
    }
}

static void a_pad_that_takes_several_polls_is_whole(void **state)
{
    static const uint8_t data[146];
    start(RECORDS);
    OK(any_mount());
    const uint32_t at = end_of_last_write();
    bo_sim_fail(rig.sim, (struct bo_sim_fault){0, GRANULE, BO_TEAR_PREFIX, 0});
    OK(records_do(&any.records, BO_REQUEST_SAVE, 1, data, sizeof data));
    expect_pad_and_pair(at + GRANULE, at + 2 + 4 + 8 + sizeof data + 3 * GRANULE);
}

static void a_length_that_leaves_the_block_is_not_padded_for(void **state)
{
    struct paper paper = start(QUEUE);
    paper_open(&paper, 0, 1, 1, 0);
    sketch_item(&paper, 0);
    sketch_pad(&paper, 100);
    paper_pair(&paper);
    paper.image[paper.at] = (uint8_t) ~(DATA << 5);
    paper.image[paper.at + 1] = (uint8_t)~200;
    OK(any_load(&paper));
    expect_pad_and_pair(paper.at + GRANULE, paper.at + 3 * GRANULE);
}

static void expect_weak_tail_accepted(enum misread how, uint32_t from, uint32_t to)
{
    struct paper paper = start(QUEUE);
    rig.step = from;
    sketch_block(&paper, 0, 1, 1, "mm34");
    tap.weak = (struct weak){.at = paper.at - GRANULE, .how = how, .from = from, .to = to};
    OK(any_load(&paper));
    assert_memory_equal(paper.image, rig_image(), paper.at);
    tap.weak.to = 0;
    any_expect((struct range){3, 5});
    OK(any_mount());
    any_expect((struct range){3, 5});
}

/* The first few reads of the check are only in search of the block's end. */
static void a_weak_check_is_accepted_for_good_if_one_read_in_32_is_sound(void **state)
{
    for (enum misread how = FLIPPED; how <= UNCORRECTABLE; how++) {
        for (uint32_t read = 0; read < 32; read++) {
            expect_weak_tail_accepted(how, read, read < 8 ? TAP_FOR_EVER : read + 1);
        }
    }
}

static void a_weak_second_mark_changes_nothing(void **state)
{
    for (uint32_t read = 0; read < 16; read++) {
        struct paper paper = start(QUEUE);
        rig.step = read;
        sketch_block(&paper, 0, 1, 1, "mm34mm");
        tap.weak = (struct weak){.at = paper.at - GRANULE, .from = read, .to = read + 1};
        OK(any_load(&paper));
        any_expect((struct range){3, 5});
        OK(any_add(5));
        OK(any_mount());
        any_expect((struct range){3, 6});
    }
}

static void an_entry_whose_finish_failed_is_not_shown(void **state)
{
    uint8_t bytes[MOST_ITEM_LEN];
    const uint32_t len = item_bytes(0, bytes);
    start(FCB);
    OK(any_mount());
    OK(bo_fcb_reserve(&any.fcb, len));
    OK(bo_fcb_write(&any.fcb, bytes, len));
    tap.script = "L";
    IS(BO_IO, bo_fcb_finish(&any.fcb));
    OK(bo_maintain(&any.log));
    any_expect((struct range){0, 0});
    OK(any_add(1));
    any_expect((struct range){1, 2});
}

static void a_newest_block_counts_only_if_it_was_committed(void **state)
{
    static const struct {
        const char *block;
        struct range kept;
    } cases[] = {{"1", {0, 1}},     {"1m", {0, 2}},     {"1m!", {0, 1}},    {"9!1m", {0, 1}},
                 {"9!1mm", {0, 2}}, {"9!1m_m", {0, 1}}, {"9!1mm!2", {0, 3}}};
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        struct paper paper = start(QUEUE);
        rig.step = i;
        sketch_block(&paper, 0, 1, 1, "mm0F");
        sketch_block(&paper, 1, 2, 1, cases[i].block);
        OK(any_load(&paper));
        any_expect(cases[i].kept);
        IS(cases[i].kept.next == 1, bo_sim_wear(rig.sim, 1));
    }
}

static void a_lone_mark_must_be_sound_24_times(void **state)
{
    for (uint32_t sound = 0; sound < 24; sound++) {
        struct paper paper = start(QUEUE);
        rig.step = sound;
        sketch_block(&paper, 0, 1, 1, "mm0F");
        sketch_block(&paper, 1, 2, 1, "1m");
        tap.weak = (struct weak){.at = paper.at - GRANULE, .to = sound};
        OK(any_load(&paper));
        any_expect((struct range){0, 1});
        IS(0xFF, rig_image()[PAGE]);
    }
}

/* The floor that frees block 0 is the head's last record, and there is no room for marks. */
static void a_floor_that_is_in_doubt_frees_no_block(void **state)
{
    static const uint8_t floor[6] = {3};
    any.kind = QUEUE;
    tap_open_pages(3, PAGE);
    struct paper paper = any_paper();
    sketch_block(&paper, 2, 1, 1, "mm");
    sketch_field(&paper, AT_ERASES, 50);
    sketch_block(&paper, 0, 2, 2, "mm0F");
    sketch_block(&paper, 1, 3, 2, "1");
    sketch_pad(&paper, 3 * MARK_SIZE);
    paper_pair(&paper);
    paper_write(&paper, &(struct paper_record){.kind = STATE, .value = floor, .len = sizeof floor});
    OK(any_load(&paper));
    any_expect((struct range){1, 2});
    IS(0, bo_sim_wear(rig.sim, 0));
    IS(1, bo_sim_wear(rig.sim, 2));
}

static void a_head_that_a_boot_found_keeps_room_for_the_next_boot(void **state)
{
    for (uint32_t count = 1; count < 24; count++) {
        struct range range = {0, 0};
        start(FCB);
        rig.step = count;
        OK(any_mount());
        OK(any_mount());
        any_churn(&range, count, count);
        const uint64_t erases = rig.counters->erases;
        OK(any_mount());
        IS(erases, rig.counters->erases);
    }
}

/* These saves leave the head just too full for the next boot's marks, unless its copy keeps room. */
static void boots_that_find_the_head_full_do_not_wear_out_two_blocks(void **state)
{
    any.kind = RECORDS;
    rig_open_pages(8, 1024);
    rig_use_cache(ALL_KEYS);
    for (rig.step = 0; rig.step < 60 * 113; rig.step++) {
        if (rig.step % 113 == 0) {
            OK(any_mount());
        }
        OK(records_do(&any.records, BO_REQUEST_SAVE, 1, &rig.step, sizeof rig.step));
    }
    const struct bo_health health = rig_health(&any.log);
    CHECK(health.most_erases <= 2 * health.least_erases);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_check_has_its_own_program_unless_bursts_are_known_to_be_small),
        TEST(granules_that_stay_blank_are_not_spent_on_write_once_flash),
        TEST(a_boot_writes_a_pair_unless_the_head_ends_in_one),
        TEST(the_first_write_of_a_boot_is_a_pad),
        TEST(a_pad_that_fails_is_covered_by_a_longer_one),
        TEST(a_pad_reaches_two_granules_past_a_torn_record),
        TEST(a_pad_that_takes_several_polls_is_whole),
        TEST(a_length_that_leaves_the_block_is_not_padded_for),
        TEST(a_weak_check_is_accepted_for_good_if_one_read_in_32_is_sound),
        TEST(a_weak_second_mark_changes_nothing),
        TEST(an_entry_whose_finish_failed_is_not_shown),
        TEST(a_newest_block_counts_only_if_it_was_committed),
        TEST(a_lone_mark_must_be_sound_24_times),
        TEST(a_floor_that_is_in_doubt_frees_no_block),
        TEST(a_head_that_a_boot_found_keeps_room_for_the_next_boot),
        TEST(boots_that_find_the_head_full_do_not_wear_out_two_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
