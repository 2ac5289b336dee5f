/* What a copy of a block takes along, and what still points into the original. */
#include "support/sketch.h"
#include "support/tap.h"

static const uint8_t zeros[440];
static uint8_t buf[sizeof zeros];
static uint32_t len;

static struct paper start(enum kind kind)
{
    any.kind = kind;
    tap_open(&chips[PLAIN]);
    return any_paper();
}

/* Two failed writes close the head, so that the next change has to copy it. */
static void close_the_head(void)
{
    tap.script = "xx";
}

/* The last read of a record's key or value is the one that copies it. */
static void a_record_that_is_misread_for_its_copy_is_not_lost(void **state)
{
    for (uint32_t run = 0; run < 2 * (UNCORRECTABLE + 1); run++) {
        struct weak weak = {.how = run / 2, .mostly_sound = true};
        for (uint32_t pass = 0; pass < 2; pass++) {
            struct paper paper = start(MAP);
            rig.step = run;
            sketch_block(&paper, 0, 1, 1, "mm1mm");
            OK(any_load(&paper));
            weak.at = paper.last_at + (run % 2 ? 2 : 10);
            tap.weak = weak;
            close_the_head();
            const int status = any_add(2);
            CHECK(status == BO_OK || (pass == 1 && status == BO_IO));
            weak.from = tap.weak.reads - 1;
            weak.to = tap.weak.reads;
            OK(any_mount());
            any_expect((struct range){1, status == BO_OK ? 3 : 2});
        }
    }
}

static void bytes_that_ecc_disowns_are_not_given_out(void **state)
{
    struct paper paper = start(QUEUE);
    sketch_block(&paper, 0, 1, 1, "0mm");
    OK(any_load(&paper));
    OK(bo_queue_peek(&any.queue, buf, sizeof buf, &len));
    tap.weak = (struct weak){.at = paper.last_at + 4, .how = UNCORRECTABLE};
    IS(BO_CORRUPT, bo_queue_peek(&any.queue, buf, sizeof buf, &len));
    IS(BO_NOT_FOUND, bo_queue_peek(&any.queue, buf, sizeof buf, &len));
}

static void a_copy_of_part_of_a_batch_stands_alone(void **state)
{
    static const struct bo_pair pairs[] = {{"a", 1, "1", 1}, {"b", 1, "2", 1}};
    start(MAP);
    OK(any_mount());
    OK(bo_map_batch(&any.map, pairs, COUNT(pairs)));
    OK(bo_map_remove(&any.map, "b", 1));
    close_the_head();
    OK(bo_map_set(&any.map, "c", 1, "3", 1));
    OK(any_mount());
    OK(bo_map_get(&any.map, "a", 1, buf, sizeof buf, &len));
}

/* Sets key "k", which has a value, with a cut before each write in turn. */
static void expect_a_value_after_any_cut(const struct paper *paper, const char *script)
{
    int status = BO_IO;
    for (rig.step = 0; status != BO_OK; rig.step++) {
        CHECK(rig.step < 50);
        OK(any_load(paper));
        tap.script = script;
        bo_sim_cut(rig.sim, (struct bo_sim_fault){.operation = rig.step});
        status = bo_map_set(&any.map, "k", 1, zeros, 100);
        OK(any_mount());
        OK(bo_map_get(&any.map, "k", 1, buf, sizeof buf, &len));
    }
    IS(100, len);
}

static void an_old_value_is_copied_if_the_new_one_comes_later(void **state)
{
    struct paper paper = start(MAP);
    paper_open(&paper, 0, 1, 1, 0);
    paper_write(&paper, &(struct paper_record){DATA, "k", 1, zeros, 8, false});
    paper_pair(&paper);
    expect_a_value_after_any_cut(&paper, "xx");
}

/* The block after the oldest is too full to take the change along. */
static void a_block_that_holds_only_the_old_value_is_not_yet_dead(void **state)
{
    struct paper paper = start(MAP);
    paper_open(&paper, 0, 1, 1, 0);
    paper_write(&paper, &(struct paper_record){DATA, "k", 1, zeros, 8, false});
    sketch(&paper, "F");
    sketch_block(&paper, 1, 2, 1, "mm");
    paper_write(&paper, &(struct paper_record){DATA, "cold", 4, zeros, 400, false});
    sketch_block(&paper, 2, 3, 1, "0F");
    expect_a_value_after_any_cut(&paper, NULL);
}

/* The newest block's lone mark is sound while the flash takes no writes, and wrong once it does. */
static void a_recovery_does_not_copy_by_the_cache_of_the_one_before(void **state)
{
    struct paper paper = start(MAP);
    rig_use_cache(ALL_KEYS);
    sketch_block(&paper, 0, 1, 1, "mm01F!");
    sketch_block(&paper, 1, 2, 2, "01m");
    rig.bad_to = UINT32_MAX;
    rig.bad_erase = rig.bad_program = true;
    IS(BO_READ_ONLY, any_load(&paper));
    any_expect((struct range){0, 2});
    rig.bad_to = 0;
    tap.weak.at = paper.at - paper.granule;
    OK(any_add(2));
    any_expect((struct range){0, 3});
}

static void the_cache_forgets_a_decayed_record_with_its_block(void **state)
{
    static const char text[] = "soon to decay";
    struct bo_record_info info;
    start(RECORDS);
    rig_use_cache(ALL_KEYS);
    OK(any_mount());
    OK(records_do(&any.records, BO_REQUEST_SAVE, 1, zeros, 410));
    OK(records_do(&any.records, BO_REQUEST_SAVE, 2, text, sizeof text));
    rig_decay(text, sizeof text);
    for (rig.step = 0; rig_health(&any.log).opened < 6; rig.step++) {
        OK(records_do(&any.records, BO_REQUEST_SAVE, 3, zeros, 100 + rig.step % 2));
    }
    IS(BO_NOT_FOUND, bo_records_read(&any.records, 2, buf, sizeof buf, &info));
}

static void a_cache_that_overflowed_starts_afresh_with_a_new_block(void **state)
{
    start(MAP);
    rig_use_cache(FEW_KEYS);
    OK(any_mount());
    for (uint32_t number = 0; number <= rig.slot_count; number++) {
        OK(any_add(number));
        OK(any_drop(number));
    }
    for (rig.step = 0; rig.step < 100; rig.step++) {
        OK(bo_map_set(&any.map, "k", 1, zeros, 100));
        IS(BO_NOT_FOUND, bo_map_get(&any.map, "none", 4, NULL, 0, &len));
    }
    const uint64_t reads = rig.counters->reads;
    IS(BO_NOT_FOUND, bo_map_get(&any.map, "none", 4, NULL, 0, &len));
    IS(reads, rig.counters->reads);
}

static void a_walk_finds_nothing_after_a_clear(void **state)
{
    struct bo_cursor cursor = {0};
    struct paper paper = start(MAP);
    sketch_block(&paper, 0, 1, 1, "mm0123F");
    sketch_block(&paper, 1, 2, 1, "4mm");
    OK(any_load(&paper));
    OK(bo_map_next(&any.map, &cursor, buf, sizeof buf, &len));
    OK(bo_map_clear(&any.map));
    IS(BO_NOT_FOUND, bo_map_next(&any.map, &cursor, buf, sizeof buf, &len));
}

static void a_record_of_a_later_epoch_outlives_the_loss_of_its_reset(void **state)
{
    const uint32_t id = 1;
    const uint32_t prefix[] = {1, 1};
    struct bo_record_info info;
    struct paper paper = start(RECORDS);
    sketch_block(&paper, 0, 1, 1, "mm");
    paper_write(&paper, &(struct paper_record){DATA, &id, sizeof id, prefix, sizeof prefix, false});
    OK(any_load(&paper));
    OK(bo_records_read(&any.records, id, NULL, 0, &info));
}

/* The entries that are left are short records, and the first two of them are long in the copy. */
static void an_entry_of_any_length_fits_behind_a_copy_or_goes_elsewhere(void **state)
{
    for (uint32_t size = 348; size < 366; size++) {
        struct paper paper = start(QUEUE);
        rig.step = size;
        sketch_block(&paper, 0, 1, 1, "mm");
        for (uint32_t i = 0; i < 8; i++) {
            paper_write(&paper, &(struct paper_record){DATA, NULL, 0, zeros, 8, i >= 2});
        }
        OK(any_load(&paper));
        OK(any_drop(0));
        OK(any_drop(1));
        OK(bo_queue_push(&any.queue, zeros, size));
    }
}

static void a_full_queue_pops_without_an_erase(void **state)
{
    start(QUEUE);
    OK(any_mount());
    while (bo_queue_push(&any.queue, zeros, 4) == BO_OK) {
    }
    const uint64_t erases = rig.counters->erases;
    for (uint32_t i = 0; i < 4; i++) {
        OK(any_drop(i));
    }
    IS(erases, rig.counters->erases);
}

static void the_oldest_entry_is_looked_up_again_after_a_copy(void **state)
{
    struct paper paper = start(QUEUE);
    sketch_block(&paper, 0, 1, 1, "01F");
    OK(any_load(&paper));
    OK(bo_queue_peek(&any.queue, buf, sizeof buf, &len));
    OK(any_add(2));
    OK(any_drop(0));
    any_expect((struct range){1, 3});
}

/* The second copy goes into the cursor's block, whose old sequence number is still above the floor. */
static void a_cursor_is_stale_once_its_block_has_been_used_again(void **state)
{
    struct bo_cursor cursor = {0};
    struct paper paper = start(QUEUE);
    sketch_block(&paper, 0, 1, 1, "0F");
    sketch_block(&paper, 1, 2, 1, "12mm");
    OK(any_load(&paper));
    for (uint32_t i = 0; i < 2; i++) {
        OK(bo_queue_next(&any.queue, &cursor, buf, sizeof buf, &len));
    }
    for (uint32_t number = 3; number < 5; number++) {
        close_the_head();
        OK(any_add(number));
    }
    IS(BO_STALE, bo_queue_next(&any.queue, &cursor, buf, sizeof buf, &len));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_record_that_is_misread_for_its_copy_is_not_lost),
        TEST(bytes_that_ecc_disowns_are_not_given_out),
        TEST(a_copy_of_part_of_a_batch_stands_alone),
        TEST(an_old_value_is_copied_if_the_new_one_comes_later),
        TEST(a_block_that_holds_only_the_old_value_is_not_yet_dead),
        TEST(a_recovery_does_not_copy_by_the_cache_of_the_one_before),
        TEST(the_cache_forgets_a_decayed_record_with_its_block),
        TEST(a_cache_that_overflowed_starts_afresh_with_a_new_block),
        TEST(a_walk_finds_nothing_after_a_clear),
        TEST(a_record_of_a_later_epoch_outlives_the_loss_of_its_reset),
        TEST(an_entry_of_any_length_fits_behind_a_copy_or_goes_elsewhere),
        TEST(a_full_queue_pops_without_an_erase),
        TEST(the_oldest_entry_is_looked_up_again_after_a_copy),
        TEST(a_cursor_is_stale_once_its_block_has_been_used_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
