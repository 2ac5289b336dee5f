/* What all six stores promise on sound flash. */
#include "support/any.h"

static void start(enum chip_name chip, struct range *range, uint32_t count)
{
    rig_open(&chips[chip]);
    OK(any_mount());
    *range = (struct range){0, 0};
    any_churn(range, count, 10);
}

static void every_chip_and_cache_keeps_items_across_boots(void **state)
{
    any_choose(state);
    for (uint32_t run = 0; run < CHIPS * CACHES; run++) {
        struct range range = {0, 0};
        rig_open(&chips[run % CHIPS]);
        rig_use_cache(run / CHIPS);
        for (rig.step = 0; rig.step < 16; rig.step++) {
            OK(any_mount());
            any_expect(range);
            any_churn(&range, rig.step, 8);
            any_expect(range);
        }
        CHECK(rig_health(&any.log).opened > 2);
    }
}

static void a_second_boot_writes_nothing(void **state)
{
    any_choose(state);
    for (enum chip_name chip = 0; chip < CHIPS; chip++) {
        struct range range;
        start(chip, &range, 0);
        for (rig.step = 0; rig.step < 40; rig.step++) {
            const uint64_t writes = rig_writes();
            OK(any_mount());
            any_expect(range);
            IS(writes, rig_writes());
            any_churn(&range, 1 + rig.step % 3, 8);
            OK(any_mount());
        }
    }
}

static void a_full_store_is_unchanged_and_can_be_emptied(void **state)
{
    any_choose(state);
    for (uint32_t run = 0; run < 2 * CHIPS; run++) {
        struct range range = {0, 0};
        rig_open(&chips[run % CHIPS]);
        rig_use_cache(ALL_KEYS);
        OK(any_mount());
        any_fill(&range);
        const uint32_t held = range.next;
        const uint64_t writes = rig_writes();
        IS(BO_FULL, any_add(range.next));
        IS(writes, rig_writes());
        any_expect(range);
        while (range.first < range.next) {
            if (run >= CHIPS) {
                OK(any_mount());
            }
            OK(any_drop(range.first));
            const struct range left = any_range(range.next);
            CHECK(left.first == range.first + 1 || (any.kind == FCB && left.first > range.first));
            IS(range.next, left.next);
            range = left;
        }
        range = (struct range){0, 0};
        any_fill(&range);
        any_expect(range);
        CHECK(range.next >= held / 2);
    }
}

static void expect_refusal(int status)
{
    const uint64_t writes = rig_writes();
    struct items items;
    struct bo_health health;
    IS(status, any_mount());
    IS(BO_INVALID, any_list(&items));
    IS(BO_INVALID, any_drop(0));
    CHECK(any_add(0) != BO_OK);
    IS(BO_INVALID, bo_health(&any.log, &health));
    IS(BO_INVALID, bo_maintain(&any.log));
    IS(writes, rig_writes());
}

static void another_store_is_foreign_until_formatted(void **state)
{
    for (enum kind other = MAP; other <= SPILL; other++) {
        struct range range;
        any.kind = other;
        start(PLAIN, &range, 100 + other * 10);
        any_choose(state);
        if (any.kind != other) {
            expect_refusal(BO_FOREIGN);
            rig.lock_optional = true;
            OK(bo_format(&rig.flash));
            OK(any_mount());
            any_expect((struct range){0, 0});
        }
    }
}

/* In block 0, any bit that a claim does not program. */
static void one_stray_bit_is_foreign(void **state)
{
    any_choose(state);
    for (uint32_t addr = 0; addr < 1024; addr += 93) {
        rig_open(&chips[PLAIN]);
        OK(bo_sim_flip(rig.sim, addr, 2));
        expect_refusal(BO_FOREIGN);
    }
}

static void data_in_the_last_page_alone_is_foreign(void **state)
{
    any_choose(state);
    for (enum chip_name chip = PLAIN; chip <= TWO_PAGES; chip += TWO_PAGES) {
        rig_open(&chips[chip]);
        OK(bo_sim_flip(rig.sim, bo_sim_size(rig.sim) - 100, 0xFF));
        expect_refusal(BO_FOREIGN);
    }
}

/* It has only its claim and its last block, whose header is where no block of the others starts. */
static void a_young_store_is_not_taken_for_a_cut_first_mount(void **state)
{
    struct range range;
    any.kind = MAP;
    start(PLAIN, &range, 3);
    any.kind = FDB;
    expect_refusal(BO_FOREIGN);
    any.kind = MAP;
    rig.config.block_size = 1024;
    expect_refusal(BO_GEOMETRY);
}

static void a_boot_for_every_write_wears_all_blocks(void **state)
{
    struct range range = {0, 0};
    any_choose(state);
    rig_open_pages(6, 1024);
    rig_use_cache(ALL_KEYS);
    OK(any_mount());
    for (rig.step = 0; rig.step < 2000; rig.step++) {
        any_churn(&range, 1, any_is_keyed() ? 20 : MOST_ITEMS);
        OK(any_mount());
    }
    const struct bo_health health = rig_health(&any.log);
    CHECK(health.least_erases > 10 && health.most_erases <= health.least_erases * 5 / 2);
}

static void a_later_version_in_any_block_is_newer(void **state)
{
    any_choose(state);
    for (uint32_t base = 0; base < 2048; base += 1024) {
        struct range range;
        uint8_t image[2048];
        start(PLAIN, &range, 150);
        memcpy(image, rig_image(), sizeof image);
        image[base + AT_VERSION] = 2;
        fill(image + base + AT_STORE, AT_CHECK - AT_STORE, 1);
        paper_seal(image + base);
        OK(bo_sim_load(rig.sim, image, sizeof image));
        expect_refusal(BO_NEWER);
    }
}

static void another_layout_is_refused(void **state)
{
    static const struct chip others[] = {
        {"grown", {{8, 512}}, {.write_unit = 4}},
        {"another write unit", {{4, 512}}, {.write_unit = 8}},
    };
    uint8_t image[2048];
    struct range range;
    any_choose(state);
    start(PLAIN, &range, 150);
    memcpy(image, rig_image(), sizeof image);
    if (any.kind != FDB) {
        rig.config.block_size = 1024;
        expect_refusal(BO_GEOMETRY);
    }
    for (uint32_t i = 0; i < COUNT(others); i++) {
        rig_open(&others[i]);
        OK(bo_sim_load(rig.sim, image, sizeof image));
        expect_refusal(BO_GEOMETRY);
    }
}

static void impossible_geometries_are_refused(void **state)
{
    static const struct {
        struct bo_page_run run;
        uint32_t write_unit;
        uint32_t block_size;
    } cases[] = {
        {{1, 2048}, 4, 0},        {{0, 512}, 4, 0},
        {{4, 0}, 4, 0},           {{4, 510}, 1, 0},
        {{2, 64}, 4, 64},         {{2, 256}, 32, 0},
        {{4, 512}, 0, 0},         {{4, 512}, 3, 0},
        {{4, 512}, 64, 0},        {{4, 520}, 16, 0},
        {{4, 512}, 4, 1025},      {{4, 512}, 4, UINT32_MAX},
        {{1U << 18, 4096}, 4, 0}, {{UINT32_MAX, 1U << 31}, 4, 0},
    };
    any_choose(state);
    rig_open(&chips[PLAIN]);
    for (rig.step = 0; rig.step < COUNT(cases); rig.step++) {
        rig.flash.runs = &cases[rig.step].run;
        rig.flash.write_unit = cases[rig.step].write_unit;
        rig.config.block_size = cases[rig.step].block_size;
        /* `fdb` takes no block size. */
        if (any.kind != FDB || rig.config.block_size <= 64) {
            expect_refusal(BO_GEOMETRY);
        }
    }
    rig.flash.run_count = 0;
    expect_refusal(BO_GEOMETRY);
    IS(BO_GEOMETRY, bo_format(&rig.flash));
    rig.config.flash = NULL;
    expect_refusal(BO_GEOMETRY);
    IS(0, rig.counters->reads);
}

static void pages_are_grouped_as_the_format_says(void **state)
{
    static const struct {
        struct chip chip;
        uint32_t asked;
        uint32_t blocks;
        uint32_t size;
    } cases[] = {
        {{"under 2 KiB", {{15, 128}}, {0}}, 0, 7, 256},
        {{"under 8 KiB", {{63, 128}}, {0}}, 0, 15, 512},
        {{"8 KiB", {{64, 128}}, {0}}, 0, 8, 1024},
        {{"large pages", {{3, 4096}}, {0}}, 0, 3, 4096},
        {{"asked for more", {{8, 1024}}, {0}}, 1500, 4, 2048},
        {{"odd pages", {{4, 1100}}, {0}}, 0, 4, 1088},
        {{"mixed", {{4, 1024}, {1, 4096}, {2, 8192}}, {0}}, 0, 3, 8192},
        {{"huge pages", {{2, 512 * 1024}}, {0}}, 0, 2, 256 * 1024 - 32},
    };
    any.kind = MAP;
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        rig_open(&cases[i].chip);
        rig.config.block_size = cases[i].asked;
        OK(any_mount());
        IS(cases[i].blocks, rig_health(&any.log).blocks);
        IS(cases[i].size, rig_health(&any.log).block_size);
    }
}

static void health_tells_the_wear_that_the_chip_saw(void **state)
{
    struct range range;
    any_choose(state);
    start(PLAIN, &range, 0);
    struct bo_health health = rig_health(&any.log);
    IS(2048, health.blocks * health.block_size);
    IS(health.blocks - 1, health.free_blocks);
    CHECK(health.least_erases == 0 && health.most_erases == 1 && health.opened == 1);

    for (rig.step = 0; rig.step < 20; rig.step++) {
        any_churn(&range, 23, 10);
        OK(any_mount());
        uint32_t least = UINT32_MAX;
        uint32_t most = 0;
        for (uint32_t page = 0; page < 4; page++) {
            const uint32_t wear = bo_sim_wear(rig.sim, page);
            least = wear < least ? wear : least;
            most = wear > most ? wear : most;
        }
        health = rig_health(&any.log);
        /* A block without a header is taken to be as worn as the head. */
        CHECK(health.least_erases - least <= 1 && health.most_erases - most <= 1);
        IS(rig.counters->erased_bytes / health.block_size, health.opened);
        IS(0, health.retired_blocks);
    }
    CHECK(health.least_erases > 3 && health.most_erases <= 2 * health.least_erases);
}

static void maintenance_takes_the_erase_out_of_the_next_change(void **state)
{
    any_choose(state);
    for (enum chip_name chip = 0; chip < CHIPS; chip++) {
        struct range range;
        start(chip, &range, 0);
        for (rig.step = 0; rig.step < 120; rig.step++) {
            OK(bo_maintain(&any.log));
            const uint64_t erases = rig.counters->erases;
            OK(bo_maintain(&any.log));
            OK(range.next - range.first < 3 ? any_add(range.next++) : any_drop(range.first));
            IS(erases, rig.counters->erases);
            range.first = any_range(range.next).first;
        }
        CHECK(rig_health(&any.log).opened > 1);
        OK(any_mount());
        any_expect(range);
    }
}

static uint32_t crc_calls;

static uint32_t counting_crc(uint32_t crc, const void *data, uint32_t len)
{
    crc_calls++;
    return paper_crc(crc, data, len);
}

static void hooks_are_optional_and_change_no_byte(void **state)
{
    uint8_t image[2048];
    struct range range;
    any_choose(state);
    start(PLAIN, &range, 60);
    memcpy(image, rig_image(), sizeof image);

    rig_open(&chips[PLAIN]);
    rig.lock_optional = true;
    rig.config = (struct bo_config){.flash = &rig.flash, .crc = counting_crc};
    crc_calls = 0;
    range = (struct range){0, 0};
    OK(any_mount());
    any_churn(&range, 60, 10);
    CHECK(crc_calls > 60);
    assert_memory_equal(image, rig_image(), sizeof image);
}

static void each_cache_level_reads_less(void **state)
{
    static const enum cache levels[] = {NO_CACHE, PAGE_STATES, PAGE_POINTERS, ALL_KEYS};
    uint64_t before = UINT64_MAX;
    any_choose(state);
    for (uint32_t i = 0; i < COUNT(levels) - !any_is_keyed(); i++) {
        struct range range = {0, 0};
        rig_open(&chips[PLAIN]);
        rig_use_cache(levels[i]);
        OK(any_mount());
        any_churn(&range, 25, 25);
        any_expect(range);
        any_expect(range);
        CHECK(rig.counters->read_bytes < before);
        before = rig.counters->read_bytes;
    }
}

static void the_checksum_is_crc32c(void **state)
{
    uint8_t bytes[300];
    IS(0xE3069283, bo_crc32c(0, "123456789", 9));
    IS(0xE3069283, bo_crc32c(bo_crc32c(0, "1234", 4), "56789", 5));
    IS(0, bo_crc32c(0, NULL, 0));
    fill(bytes, sizeof bytes, 1);
    IS(paper_crc(7, bytes, sizeof bytes), bo_crc32c(7, bytes, sizeof bytes));
}

static void format_erases_each_page_once_and_reports_a_failure(void **state)
{
    rig_open(&chips[MIXED]);
    rig.lock_optional = true;
    OK(bo_format(&rig.flash));
    for (uint32_t page = 0; page < 6; page++) {
        IS(1, bo_sim_wear(rig.sim, page));
    }
    bo_sim_fail(rig.sim, (struct bo_sim_fault){.operation = 5});
    IS(BO_IO, bo_format(&rig.flash));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_ALL(every_chip_and_cache_keeps_items_across_boots),
        TEST_ALL(a_second_boot_writes_nothing),
        TEST_ALL(a_full_store_is_unchanged_and_can_be_emptied),
        TEST_ALL(another_store_is_foreign_until_formatted),
        TEST_ALL(one_stray_bit_is_foreign),
        TEST_ALL(data_in_the_last_page_alone_is_foreign),
        TEST(a_young_store_is_not_taken_for_a_cut_first_mount),
        TEST_ALL(a_boot_for_every_write_wears_all_blocks),
        TEST_ALL(a_later_version_in_any_block_is_newer),
        TEST_ALL(another_layout_is_refused),
        TEST_ALL(impossible_geometries_are_refused),
        TEST(pages_are_grouped_as_the_format_says),
        TEST_ALL(health_tells_the_wear_that_the_chip_saw),
        TEST_ALL(maintenance_takes_the_erase_out_of_the_next_change),
        TEST_ALL(hooks_are_optional_and_change_no_byte),
        TEST_AS(each_cache_level_reads_less, MAP),
        TEST_AS(each_cache_level_reads_less, QUEUE),
        TEST(the_checksum_is_crc32c),
        TEST(format_erases_each_page_once_and_reports_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
