/* Mistakes that other flash stores make. Sector order at 32,768 is in test_counters.c. */
#include "support/any.h"

static uint8_t image[2048];

static void start(struct range *range, uint32_t count)
{
    rig_open(&chips[PLAIN]);
    rig.config.crc = paper_crc;
    OK(any_mount());
    *range = (struct range){0, 0};
    any_churn(range, count, 6);
    memcpy(image, rig_image(), sizeof image);
}

/* Counts the programs before the next record: a pad and two marks, unless mount wrote them. */
static uint32_t boot(void)
{
    const uint64_t writes = rig_writes();
    OK(any_mount());
    return rig_writes() == writes ? 3 : 0;
}

static uint32_t boot_from(const uint8_t *bytes)
{
    OK(bo_sim_load(rig.sim, bytes, sizeof image));
    return boot();
}

/* Where the last byte that is not blank ends. */
static uint32_t used_end(void)
{
    uint32_t end = sizeof image;
    while (end > 0 && rig_image()[end - 1] == 0xFF) {
        end--;
    }
    return (end + 3) & ~3U;
}

static void a_torn_delete_never_turns_a_record_into_another(void **state)
{
    struct range range;
    uint32_t struck = 0;
    any_choose(state);
    start(&range, 4);
    for (rig.step = 0; rig.step < 12 * 4 * 6; rig.step++) {
        static const enum bo_tear tears[] = {BO_TEAR_BITS, BO_TEAR_REVERSE, BO_TEAR_SCATTER,
                                             BO_TEAR_UNSTABLE};
        const uint32_t first = boot_from(image);
        bo_sim_cut(rig.sim,
                   (struct bo_sim_fault){first, rig.step % 12, tears[rig.step / 12 % 4], rig.step});
        IS(BO_IO, any_drop(0));
        struck += bo_sim_struck(rig.sim) == 12;
        OK(any_mount());
        const struct range found = any_range(4);
        CHECK(found.first <= 1 && found.next == 4);
    }
    IS(rig.step, struck);
}

static void expect_only_the_second_lost(void)
{
    struct items items;
    OK(any_list(&items));
    CHECK(items.count == 3 && items.numbers[0] == 3 && items.numbers[1] == 9 && items.numbers[2] == 12);
}

/* Four items of different lengths. Returns where the second starts. */
static uint32_t write_four(void)
{
    struct range range;
    start(&range, 0);
    OK(any_add(3));
    const uint32_t at = used_end();
    OK(any_add(5));
    OK(any_add(9));
    OK(any_add(12));
    OK(any_mount());
    memcpy(image, rig_image(), sizeof image);
    return at;
}

static void a_wrong_bit_in_a_tag_length_or_id_costs_only_its_record(void **state)
{
    any_choose(state);
    const uint32_t at = write_four();
    for (rig.step = 0; rig.step < 8 * 16; rig.step++) {
        OK(bo_sim_load(rig.sim, image, sizeof image));
        OK(bo_sim_flip(rig.sim, at + rig.step / 8, 1U << rig.step % 8));
        OK(any_mount());
        expect_only_the_second_lost();
    }
}

/* A check of 8 bits would let 8 of these through. */
static void no_damaged_entry_in_2048_passes_its_check(void **state)
{
    any_choose(state);
    const uint32_t at = write_four();
    for (rig.step = 0; rig.step < 2048; rig.step++) {
        OK(bo_sim_load(rig.sim, image, sizeof image));
        for (uint32_t i = 8; i < 14; i++) {
            OK(bo_sim_flip(rig.sim, at + i, 1 + below(255)));
        }
        OK(any_mount());
        expect_only_the_second_lost();
    }
}

static void torn_headers_fail_no_mount_and_hide_no_later_record(void **state)
{
    struct range range;
    any_choose(state);
    start(&range, 2);
    for (rig.step = 0; rig.step < 300; rig.step++) {
        uint32_t first = boot_from(image);
        range = (struct range){0, 2};
        for (uint32_t cuts = 0; cuts <= rig.step % 3; cuts++) {
            bo_sim_cut(rig.sim,
                       (struct bo_sim_fault){first, below(3), BO_TEAR_BITS, below(UINT32_MAX)});
            IS(BO_IO, any_add(range.next));
            first = boot();
            any_expect(range);
        }
        any_churn(&range, 2, 6);
        OK(any_mount());
        any_expect(range);
    }
}

/* Two torn headers that each claim a length, right before a good record. */
static void two_torn_headers_do_not_combine_to_hide_a_good_one(void **state)
{
    uint8_t bytes[MOST_ITEM_LEN];
    any.kind = QUEUE;
    rig_open(&chips[PLAIN]);
    for (rig.step = 0; rig.step < 256; rig.step++) {
        struct paper paper = any_paper();
        paper_open(&paper, 0, 1, 1, 0);
        paper_pair(&paper);
        for (uint32_t torn = 0; torn < 2; torn++, paper.at += paper.granule) {
            paper.image[paper.at] = (uint8_t) ~(DATA << 5);
            paper.image[paper.at + 1] = (uint8_t) ~(2 * (rig.step >> 4 * torn & 15));
        }
        paper_write(&paper, &(struct paper_record){DATA, NULL, 0, bytes, item_bytes(0, bytes), false});
        OK(any_load(&paper));
        any_expect((struct range){0, 1});
    }
}

static void a_payload_that_holds_a_record_does_not_pass_for_one(void **state)
{
    struct range range;
    uint8_t payload[2 + 16 + 2] = {0};
    any.kind = QUEUE;
    start(&range, 1);
    memcpy(payload + 2, image + used_end() - 16, 16);
    const uint32_t at = used_end();
    OK(bo_queue_push(&any.queue, payload, sizeof payload));
    OK(bo_sim_flip(rig.sim, at, 0xFF));
    OK(any_mount());
    any_expect(range);
}

/* The block with the lowest sequence number, which is free once the store has gone round. */
static uint32_t old_block(uint32_t size)
{
    uint32_t oldest = 0;
    for (uint32_t base = 0; base < sizeof image; base += size) {
        oldest = paper_get(image + base + AT_SEQUENCE, 4) < paper_get(image + oldest + AT_SEQUENCE, 4)
                     ? base
                     : oldest;
    }
    return oldest;
}

static void a_half_erased_old_page_that_gains_bits_does_not_win(void **state)
{
    struct range range;
    any_choose(state);
    start(&range, 200);
    const uint32_t base = old_block(rig_health(&any.log).block_size);
    for (rig.step = 0; rig.step < 200; rig.step++) {
        uint8_t faded[sizeof image];
        memcpy(faded, image, sizeof image);
        for (uint32_t bits = 0; bits <= rig.step % 4; bits++) {
            faded[base + AT_SEQUENCE + below(4)] |= 1U << below(8);
        }
        boot_from(faded);
        any_expect(range);
    }
}

static void a_page_is_not_blank_on_the_word_of_its_header(void **state)
{
    struct range range;
    any_choose(state);
    start(&range, 200);
    const uint32_t size = rig_health(&any.log).block_size;
    memset(image + old_block(size), 0xFF, size / 2);
    boot_from(image);
    for (rig.step = 0; rig.step < 200; rig.step++) {
        any_churn(&range, 1, 6);
        any_expect(range);
    }
    IS(0, rig_health(&any.log).retired_blocks);
}

/* The copy has a sound header, which drops the original, but nothing behind it. */
static void a_page_is_not_the_good_copy_on_the_word_of_its_header(void **state)
{
    struct range range;
    any_choose(state);
    start(&range, 5);
    struct paper paper = any_paper();
    memcpy(paper.image, image, sizeof image);
    paper_open(&paper, 0, 2, 2, 0);
    OK(any_load(&paper));
    any_expect(range);
    any_churn(&range, 100, 6);
    OK(any_mount());
    any_expect(range);
}

/* The old version lies in a cold block, and what hides it in hot ones compacted out of turn. */
static void a_dropped_tombstone_brings_back_no_older_version(void **state)
{
    static const uint8_t cold[376];
    struct bo_records *records = &any.records;
    struct bo_record_info info;
    any.kind = RECORDS;
    for (enum cache cache = NO_CACHE; cache < CACHES; cache += ALL_KEYS) {
        uint32_t out_of_turn = 0;
        rig_open(&chips[PLAIN]);
        rig_use_cache(cache);
        OK(any_mount());
        OK(records_do(records, BO_REQUEST_SAVE, 1, NULL, 0));
        OK(records_do(records, BO_REQUEST_SAVE_IMMORTAL, 2, NULL, 0));
        OK(records_do(records, BO_REQUEST_SAVE_IMMORTAL, 3, cold, sizeof cold));
        OK(records_do(records, BO_REQUEST_SAVE, 2, cold, 20));
        OK(records_do(records, BO_REQUEST_FACTORY_RESET, 0, NULL, 0));
        OK(records_do(records, BO_REQUEST_SAVE_IMMORTAL, 1, NULL, 0));
        OK(records_do(records, BO_REQUEST_DELETE, 1, NULL, 0));
        for (rig.step = 0; rig.step < 600; rig.step++) {
            OK(records_do(records, BO_REQUEST_SAVE, 4, &rig.step, sizeof rig.step));
            if (rig.step % 70 == 0) {
                OK(any_mount());
            }
            IS(BO_NOT_FOUND, bo_records_read(records, 1, NULL, 0, &info));
            IS(BO_NOT_FOUND, bo_records_read(records, 2, NULL, 0, &info));
            out_of_turn += rig.step > 100 && bo_sim_wear(rig.sim, 3) == 1;
        }
        CHECK(out_of_turn > 0 && bo_sim_wear(rig.sim, 3) > 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_KEYED(a_torn_delete_never_turns_a_record_into_another),
        TEST_ALL(a_wrong_bit_in_a_tag_length_or_id_costs_only_its_record),
        TEST_AS(no_damaged_entry_in_2048_passes_its_check, FCB),
        TEST_AS(no_damaged_entry_in_2048_passes_its_check, RECORDS),
        TEST_ALL(torn_headers_fail_no_mount_and_hide_no_later_record),
        TEST(two_torn_headers_do_not_combine_to_hide_a_good_one),
        TEST(a_payload_that_holds_a_record_does_not_pass_for_one),
        TEST_ALL(a_half_erased_old_page_that_gains_bits_does_not_win),
        TEST_ALL(a_page_is_not_blank_on_the_word_of_its_header),
        TEST_ALL(a_page_is_not_the_good_copy_on_the_word_of_its_header),
        TEST(a_dropped_tombstone_brings_back_no_older_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
