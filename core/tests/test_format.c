/* Flash format 1 stays readable, and stays what docs/format.md says.
 *
 * samples/ holds an image of each store as the first release wrote it, and its contents as text. They
 * stand for flash in the field: never make them again. A new format gets new samples beside them.
 */
#include "support/listing.h"

#include <stdio.h>

static const struct sample {
    struct chip chip; /* named after the store */
    uint32_t live_blocks;
} samples[] = {
    [MAP] = {{"map", {{6, 512}}, {.write_unit = 4, .max_writes = 2}}, 3},
    [QUEUE] = {{"queue", {{6, 512}}, {.write_unit = 4, .max_writes = 1, .erases_to_zero = true}}, 3},
    [FCB] = {{"fcb", {{6, 512}}, {.write_unit = 1, .burst = 256}}, 3},
    [RECORDS] = {{"records", {{6, 512}}, {.write_unit = 8, .max_writes = 1}}, 3},
    [FDB] = {{"fdb", {{4, 512}}, {.write_unit = 4}}, 1},
    [SPILL] = {{"spill", {{5, 1024}}, {.write_unit = 32, .max_writes = 1}}, 3},
};

static struct listing wanted;
static struct listing found;

static FILE *open_sample(const char *suffix)
{
    char path[1024];
    snprintf(path, sizeof path, "%s/core/tests/samples/format-1/%s.%s", BROWNOUT_SOURCE_DIR, rig.chip,
             suffix);
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL);
    return file;
}

/* Puts the image on the chip, and its contents in `wanted`. */
static struct paper load_sample(void)
{
    rig_open(&samples[any.kind].chip);
    const struct paper paper = any_paper();
    FILE *file = open_sample("bin");
    IS(bo_sim_size(rig.sim), fread(paper.image, 1, bo_sim_size(rig.sim), file));
    fclose(file);
    OK(bo_sim_load(rig.sim, paper.image, bo_sim_size(rig.sim)));

    file = open_sample("txt");
    for (wanted.count = 0; fgets(wanted.lines[wanted.count], LISTING_WIDTH, file) != NULL;
         wanted.count++) {
        wanted.lines[wanted.count][strcspn(wanted.lines[wanted.count], "\r\n")] = '\0';
    }
    fclose(file);
    CHECK(wanted.count > 5);
    return paper;
}

static void mount(void)
{
    OK(any.kind == FCB ? bo_fcb_mount(&any.fcb, &rig.config, &(struct bo_fcb_config){0x21474F4C, 3, 1})
                       : any_mount());
}

static void expect_wanted(void)
{
    for (uint32_t i = 0; i < wanted.count && i < found.count; i++) {
        assert_string_equal(wanted.lines[i], found.lines[i]);
    }
    IS(wanted.count, found.count);
}

static void expect_store_and_paper_to_agree(void)
{
    struct census census = {0};
    const struct paper paper = any_paper();
    memcpy(paper.image, rig_image(), bo_sim_size(rig.sim));
    listing_from_paper(&wanted, &paper, &census);
    listing_from_store(&found);
    expect_wanted();
}

static void the_samples_are_what_the_format_says(void **state)
{
    struct census all = {0};
    for (any.kind = MAP; any.kind <= SPILL; any.kind++) {
        const struct paper paper = load_sample();
        const struct census before = all;
        listing_from_paper(&found, &paper, &all);
        expect_wanted();
        CHECK(all.blocks - before.blocks >= samples[any.kind].live_blocks && all.torn > before.torn);
        CHECK(any.kind != FCB ||
              memmem(paper.image, bo_sim_size(rig.sim), "Bo\1\3LOG!\20\0\6\0\4\3", 14) != NULL);
    }
    for (enum paper_kind kind = DATA; kind <= MORE_TOMBSTONE; kind++) {
        CHECK(all.kinds[kind] > 0);
    }
    CHECK(all.short_records > 0 && all.long_headers > 0 && all.replaced > 0);
}

static void a_sample_opens_whole(void **state)
{
    any_choose(state);
    for (enum cache cache = 0; cache < CACHES; cache++) {
        load_sample();
        rig_use_cache(cache);
        mount();
        listing_from_store(&found);
        expect_wanted();
    }
}

static void a_sample_can_be_written_on(void **state)
{
    any_choose(state);
    load_sample();
    mount();
    const struct bo_health health = rig_health(&any.log);
    for (rig.step = 1000; rig_health(&any.log).opened < health.opened + 2 * health.blocks; rig.step++) {
        int status;
        while ((status = any_add(rig.step)) == BO_FULL) {
            OK(any_drop(0));
        }
        OK(status);
        listing_from_store(&found);
        if (rig.step == 1000) {
            IS(wanted.count + 1, found.count);
        }
        if (any_is_keyed()) {
            OK(any_drop(rig.step));
        }
    }
    mount();
    if (any_is_keyed()) {
        listing_from_store(&found);
        expect_wanted();
    }
    expect_store_and_paper_to_agree();
}

static void what_a_store_writes_today_is_what_the_format_says(void **state)
{
    static const enum chip_name uniform[] = {PLAIN, WIDE, TWO_PAGES};
    any_choose(state);
    for (uint32_t i = 0; i < COUNT(uniform); i++) {
        struct range range = {0, 0};
        rig_open(&chips[uniform[i]]);
        OK(any_mount());
        for (rig.step = 0; rig.step < 40; rig.step++) {
            any_churn(&range, 1 + rig.step % 7, 12);
            if (rig.step % 3 == 0) {
                OK(any_mount());
            }
            expect_store_and_paper_to_agree();
            IS(range.next - range.first, found.count);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_samples_are_what_the_format_says),
        TEST_ALL(a_sample_opens_whole),
        TEST_ALL(a_sample_can_be_written_on),
        TEST_ALL(what_a_store_writes_today_is_what_the_format_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
