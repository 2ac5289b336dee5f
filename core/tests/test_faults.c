/* What all six stores promise when the driver reports errors, or the flash wears out. */
#include "support/any.h"

static void start(const struct chip *chip, enum cache cache, struct range *range, uint32_t count)
{
    rig_open(chip);
    rig_use_cache(cache);
    OK(any_mount());
    *range = (struct range){0, 0};
    any_churn(range, count, 5);
}

/* The chip and all of the store's RAM. */
static struct {
    uint8_t image[8192];
    struct any any;
    uint32_t page_states[MOST_BLOCKS];
    uint32_t page_pointers[MOST_BLOCKS];
    struct bo_key_slot slots[MOST_SLOTS];
} saved;

static void save(void)
{
    memcpy(saved.image, rig_image(), bo_sim_size(rig.sim));
    saved.any = any;
    memcpy(saved.page_states, rig.page_states, sizeof saved.page_states);
    memcpy(saved.page_pointers, rig.page_pointers, sizeof saved.page_pointers);
    for (uint32_t i = 0; i < rig.slot_count; i++) {
        saved.slots[i] = rig.slots[i];
    }
}

static void restore(void)
{
    OK(bo_sim_load(rig.sim, saved.image, bo_sim_size(rig.sim)));
    any = saved.any;
    memcpy(rig.page_states, saved.page_states, sizeof saved.page_states);
    memcpy(rig.page_pointers, saved.page_pointers, sizeof saved.page_pointers);
    for (uint32_t i = 0; i < rig.slot_count; i++) {
        rig.slots[i] = saved.slots[i];
    }
}

static bool same(struct range a, struct range b)
{
    return a.first == b.first && a.next == b.next;
}

/* A boot every few steps; otherwise an add, or a drop once there are enough. */
static int take_step(struct range range)
{
    return rig.step % 11 == 10            ? any_mount()
           : range.next - range.first < 4 ? any_add(range.next)
                                          : any_drop(range.first);
}

/* Each step is run with each of its reads failing in turn. Half of the time a boot follows, and else
 * the store has to go on by itself. */
static void fail_each_read_of_a_step(struct range *range)
{
    save();
    const uint64_t reads_before = rig.counters->reads;
    OK(take_step(*range));
    const uint64_t reads = rig.counters->reads - reads_before;
    const struct range after = any_range(range->next);

    for (rig.seed = 1; rig.seed <= reads; rig.seed++) {
        restore();
        rig.failing_read = (uint32_t)rig.seed;
        const int status = take_step(*range);
        CHECK(rig.failing_read == 0 && (status == BO_IO || status == BO_READ_ONLY));
        OK(rig.step % 11 == 10 || rig.seed % 2 == rig.step % 2 ? any_mount() : bo_maintain(&any.log));
        struct range found = any_range(range->next);
        CHECK(same(found, *range) || same(found, after));
        OK(any_add(found.next++));
        OK(any_mount());
        any_expect(found);
        IS(0, rig_health(&any.log).retired_blocks);
    }
    restore();
    OK(take_step(*range));
    *range = after;
}

static const struct chip small = {"small", {{3, 256}}, {.write_unit = 4, .max_writes = 1}};

static void a_failed_read_in_a_change_or_a_boot_loses_nothing(void **state)
{
    any_choose(state);
    for (enum cache cache = NO_CACHE; cache < CACHES; cache += ALL_KEYS) {
        struct range range;
        start(any.kind == FDB ? &(struct chip){"halves", {{2, 384}}, small.physics} : &small, cache,
              &range, 4);
        const uint32_t opened = rig_health(&any.log).opened;
        for (rig.step = 0; rig.step < 12 || rig_health(&any.log).opened < opened + 2; rig.step++) {
            fail_each_read_of_a_step(&range);
        }
    }
}

/* The head is too full for a decision, so the boot copies it. */
static void a_failed_read_in_a_boot_leaves_no_half_built_cache(void **state)
{
    struct range range;
    any_choose(state);
    start(&(struct chip){"halves", {{2, 384}}, small.physics}, ALL_KEYS, &range, 0);
    any_fill(&range);
    save();
    for (rig.step = 1; rig.failing_read == 0; rig.step++) {
        restore();
        rig.failing_read = rig.step;
        const int status = any_mount();
        if (status == BO_READ_ONLY) {
            any_expect(range);
        }
        CHECK(status == BO_READ_ONLY || status == (rig.failing_read == 0 ? BO_IO : BO_OK));
    }
    rig.failing_read = 0;
    IS(2, rig_health(&any.log).opened);
}

static void a_walk_that_tries_again_after_a_failed_read_misses_nothing(void **state)
{
    any_choose(state);
    for (enum cache cache = 0; cache < CACHES; cache++) {
        struct range range;
        start(&chips[MANY_PAGES], cache, &range, 11);
        OK(any_mount());
        any_churn(&range, 2, 7);
        OK(any_mount());
        save();
        for (rig.step = 1; rig.failing_read == 0; rig.step += 1 + rig.step / 300) {
            restore();
            rig.failing_read = rig.step;
            any_expect(range);
        }
    }
}

static void a_write_that_fails_once_is_made_good(void **state)
{
    any_choose(state);
    for (enum chip_name chip = 0; chip < CHIPS; chip++) {
        struct range range;
        uint32_t struck = 0;
        start(&chips[chip], chip % CACHES, &range, 0);
        rig_seed(chip);
        for (rig.step = 0; rig.step < 60; rig.step++) {
            bo_sim_fail(rig.sim, (struct bo_sim_fault){below(8), below(4096), below(BO_TEAR_UNSTABLE),
                                                       rig.step});
            any_churn(&range, 2, 5);
            struck += bo_sim_struck(rig.sim) > 0;
            any_expect(range);
            if (below(4) == 0) {
                OK(any_mount());
            }
        }
        CHECK(struck > 10);
        IS(0, rig_health(&any.log).retired_blocks);
    }
}

/* Each program of a change that opens a block lands but reports an error. The power then fails early in
 * one of the next operations. */
static void an_error_and_then_a_cut_lose_nothing(void **state)
{
    struct range range;
    struct range before;
    uint64_t operations;
    any_choose(state);
    start(&(struct chip){"halves", {{2, 1024}}, {.write_unit = 8}}, NO_CACHE, &range, 0);
    do {
        save();
        before = range;
        operations = rig_writes();
        OK(range.next - range.first < 10 ? any_add(range.next) : any_drop(range.first));
        operations = rig_writes() - operations;
        range = any_range(range.next);
    } while (rig_health(&any.log).opened == 1);

    for (rig.step = 0; rig.step < operations * 32; rig.step++) {
        restore();
        bo_sim_fail(rig.sim, (struct bo_sim_fault){rig.step / 32, UINT32_MAX, BO_TEAR_PREFIX, 0});
        rig.cut_after_error =
            &(struct bo_sim_fault){rig.step % 32 / 28 * (rig.step % 4), 2, BO_TEAR_SCATTER, rig.step};
        const int status =
            before.next - before.first < 10 ? any_add(before.next) : any_drop(before.first);
        rig.cut_after_error = NULL;
        OK(any_mount());
        const struct range found = any_range(before.next);
        CHECK(same(found, range) || (same(found, before) && status == BO_IO));
    }
}

static void a_burst_of_errors_leaves_room_to_retire_a_bad_page(void **state)
{
    any_choose(state);
    for (uint32_t burst = 2; burst < 60; burst += 5) {
        struct range range;
        start(&(struct chip){"roomy", {{15, 512}}, small.physics}, ALL_KEYS, &range, 5);
        rig.step = burst;
        for (rig.failing_writes = burst; any_add(range.next) != BO_OK;) {
            CHECK(++rig.seed < burst);
            (void)any_mount();
        }
        range.next++;
        rig.failing_writes = 0;
        OK(any_mount());
        rig.bad_from = 10 * 512;
        rig.bad_to = 11 * 512;
        rig.bad_erase = true;
        while (rig_health(&any.log).opened < 40) {
            any_churn(&range, 20, 5);
        }
        OK(any_mount());
        any_expect(range);
    }
}

static void blocks_that_pops_have_freed_stand_in_for_a_bad_spare(void **state)
{
    static const uint8_t entry[260];
    any.kind = QUEUE;
    for (uint32_t pops = 4; pops < 12; pops++) {
        rig_open_pages(8, 1024);
        rig.step = pops;
        OK(any_mount());
        while (bo_queue_push(&any.queue, entry, sizeof entry) == BO_OK) {
        }
        while (bo_sim_wear(rig.sim, rig.bad_from / 1024) > 0) {
            rig.bad_from += 1024;
        }
        rig.bad_to = rig.bad_from + 1024;
        rig.bad_erase = true;
        for (uint32_t i = 0; i < pops; i++) {
            OK(any_drop(0));
        }
        OK(any_mount());
        OK(any_drop(0));
    }
}

static void a_failing_page_is_retired_for_good(void **state)
{
    any_choose(state);
    for (uint32_t run = 0; run < 7 * 4; run++) {
        struct range range;
        start(&chips[MANY_PAGES], run % CACHES, &range, 50 + run);
        rig.step = run;
        rig.bad_from = run / 4 * 256;
        rig.bad_to = rig.bad_from + 256;
        rig.bad_erase = run % 2 == 0;
        rig.bad_program = !rig.bad_erase;
        rig.silent = run / 2 % 2;
        any_churn(&range, 150, 5);
        IS(1, rig_health(&any.log).retired_blocks);

        const uint32_t wear = bo_sim_wear(rig.sim, run / 4);
        rig.bad_erase = rig.bad_program = false;
        OK(any_mount());
        any_churn(&range, 100, 5);
        any_expect(range);
        IS(1, rig_health(&any.log).retired_blocks);
        IS(wear, bo_sim_wear(rig.sim, run / 4));
    }
}

/* Its header would drop the true head, were it ever taken for live. */
static void an_uncommitted_block_that_will_not_erase_is_retired(void **state)
{
    struct range range;
    any_choose(state);
    start(&chips[MANY_PAGES], NO_CACHE, &range, 3);
    struct paper paper = any_paper();
    memcpy(paper.image, rig_image(), bo_sim_size(rig.sim));
    paper_open(&paper, 0, 2, 2, 0);
    rig.bad_to = paper.block_size;
    rig.bad_erase = true;
    OK(any_load(&paper));
    for (rig.step = 0; rig.step < 20; rig.step++) {
        any_expect(range);
        any_churn(&range, 4, 5);
        OK(any_mount());
        IS(1, rig_health(&any.log).retired_blocks);
    }
}

static void a_first_page_that_fails_is_retired(void **state)
{
    struct range range = {0, 0};
    any_choose(state);
    rig_open(&chips[MANY_PAGES]);
    rig.bad_from = 6 * 256;
    rig.bad_to = UINT32_MAX;
    rig.bad_program = true;
    OK(any_mount());
    any_churn(&range, 100, 5);
    OK(any_mount());
    any_expect(range);
    IS(1, rig_health(&any.log).retired_blocks);
}

static void dead_flash_can_still_be_read(void **state)
{
    struct range range;
    any_choose(state);
    start(&chips[PLAIN], NO_CACHE, &range, 0);
    any_churn(&range, 3, 5);
    rig.bad_to = UINT32_MAX;
    rig.bad_erase = rig.bad_program = true;
    IS(BO_IO, any_add(range.next));
    any_expect(range);
    IS(BO_READ_ONLY, any_mount());
    any_expect(range);
    IS(BO_IO, any_drop(range.first));
    IS(BO_IO, bo_maintain(&any.log));
    any_expect(range);

    rig.bad_erase = rig.bad_program = false;
    OK(any_mount());
    any_churn(&range, 100, 5);
    any_expect(range);
    IS(0, rig_health(&any.log).retired_blocks);
}

static void a_chip_that_wears_out_keeps_what_was_acknowledged(void **state)
{
    any_choose(state);
    for (uint64_t seed = 0; seed < 8; seed++) {
        const struct chip mortal = {
            "mortal", {{6, 256}}, {.write_unit = 4, .endurance = 5, .wear_out = true, .seed = seed}};
        struct range range;
        struct range before;
        int status;
        start(&mortal, NO_CACHE, &range, 0);
        rig.seed = seed;
        do {
            before = range;
            const bool adds = range.next - range.first < 4;
            status = adds ? any_add(range.next) : any_drop(range.first);
            range = any_range(before.next);
            CHECK(status != BO_OK ||
                  (adds ? range.next == before.next + 1 && range.first == before.first
                        : range.first > before.first));
            CHECK(++rig.step < 20000);
        } while (status == BO_OK);
        CHECK(status == BO_IO || status == BO_FULL);
        CHECK(rig.counters->erased_bytes >= 5 * bo_sim_size(rig.sim) / 2);
        status = any_mount();
        CHECK(status == BO_OK || status == BO_READ_ONLY);
        range = any_range(before.next);
        CHECK(range.next >= before.next && (range.first <= before.first + 1 || any.kind == FCB));
    }
}

#define TEST_WITH_SPARES(name)                                                                         \
    TEST_AS(name, MAP), TEST_AS(name, QUEUE), TEST_AS(name, FCB), TEST_AS(name, RECORDS),              \
        TEST_AS(name, SPILL)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_ALL(a_failed_read_in_a_change_or_a_boot_loses_nothing),
        TEST_ALL(a_walk_that_tries_again_after_a_failed_read_misses_nothing),
        TEST_ALL(a_write_that_fails_once_is_made_good),
        TEST_WITH_SPARES(a_failing_page_is_retired_for_good),
        TEST_WITH_SPARES(an_uncommitted_block_that_will_not_erase_is_retired),
        TEST_WITH_SPARES(a_first_page_that_fails_is_retired),
        TEST_ALL(dead_flash_can_still_be_read),
        TEST_ALL(a_chip_that_wears_out_keeps_what_was_acknowledged),
        TEST_KEYED(a_failed_read_in_a_boot_leaves_no_half_built_cache),
        TEST_ALL(an_error_and_then_a_cut_lose_nothing),
        TEST_WITH_SPARES(a_burst_of_errors_leaves_room_to_retire_a_bad_page),
        TEST(blocks_that_pops_have_freed_stand_in_for_a_bad_spare),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
