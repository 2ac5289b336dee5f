/* What each key of a scenario means, and how files and folders become a list. */
#include "harness/scenario/tests/support.h"
#include "simflash/chips.h"

#include <unistd.h>

#define CHIP(keys) STORE WORKLOAD "flash: {" keys "}\n"

static void defaults_are_filled_in(void **state)
{
    const struct scenario *scenario = load(MINIMAL);
    const struct scenario_flash *flash = &scenario->flash;
    assert_string_equal(scenario->name, "s");
    assert_int_equal(flash->size, 32768);
    assert_true(flash->write_unit == 1 && flash->burst == 1 && flash->max_writes == 0);
    assert_true(flash->erased_value == 0xFF && !flash->ecc && flash->reprogram_firms);
    assert_true(flash->endurance == 0 && flash->program_time.max == 0 && !flash->chip);
    assert_int_equal(scenario->cuts.tears, 1 << TEAR_PREFIX | 1 << TEAR_BITS | 1 << TEAR_REVERSE |
                                               1 << TEAR_SCATTER | 1 << TEAR_ZEROING);
    assert_true(scenario->cuts.depth == 1 && scenario->cuts.after == AFTER_AUTO &&
                !scenario->cuts.none);
    assert_true(scenario->workload.seed == 1 && !scenario->store.overwrites);
}

static void profiles_agree_with_the_simulator(void **state)
{
    assert_int_equal(sim_chip_count, 7);
    for (size_t i = 0; i < sim_chip_count; i++) {
        const struct bo_sim_config *config = &sim_chips[i].config;
        struct arena arena = {0};
        struct scenario_flash flash;
        struct error error;
        assert_true(
            scenario_flash_load(&flash, &arena, sim_chips[i].name, (struct overrides){0}, &error));
        assert_string_equal(flash.chip, sim_chips[i].name);
        assert_true(flash.source && flash.summary);
        assert_int_equal(flash.run_count, config->run_count);
        assert_int_equal(flash.runs[0].size, config->runs[0].size);
        assert_true(flash.write_unit == config->write_unit && flash.burst == config->burst);
        assert_true(flash.max_writes == config->max_writes && flash.ecc == config->ecc);
        assert_int_equal(flash.endurance, config->endurance);
        assert_int_equal(flash.erased_value == 0, config->erases_to_zero);
        arena_free(&arena);
    }
}

static void keys_override_a_profile(void **state)
{
    const uint32_t endurance_mark = 1 << FACT_ENDURANCE;
    assert_true(load(CHIP("chip: nrf52840"))->flash.second_hand & endurance_mark);
    const struct scenario_flash *flash = &load(CHIP("chip: nrf52840, write_unit: 8, endurance: 5, "
                                                    "max_writes: unlimited, current: unknown"))
                                              ->flash;
    assert_true(flash->write_unit == 8 && flash->burst == 8 && flash->max_writes == 0);
    assert_true(flash->endurance == 5 && flash->current.typical == 0);
    assert_int_equal(flash->second_hand & (endurance_mark | 1 << FACT_ERASE_TIME),
                     1 << FACT_ERASE_TIME);
    assert_true(flash->erase_times[0].max == 0.085 && flash->erase_times[0].typical == 0);
}

static void layouts_are_cut_or_grown_to_the_page_count(void **state)
{
    assert_int_equal(load(CHIP("chip: stm32f407, pages: 3"))->flash.size, 48 << 10);
    const struct scenario_flash *flash = &load(CHIP("chip: stm32f407, pages: 20"))->flash;
    assert_true(flash->run_count == 3 && flash->runs[2].count == 15 &&
                flash->largest_page == 128 << 10);
    assert_true(flash->erase_times[1].typical == 0.55);
    flash = &load(CHIP("chip: stm32f407, pages: 2, page_size: 128K"))->flash;
    assert_true(flash->run_count == 1 && flash->size == 256 << 10 && flash->erase_times[0].max == 2);
    assert_true(load(CHIP("chip: stm32f407, page_size: 1K"))->flash.erase_times[0].max == 0);
    flash = &load(CHIP("chip: nrf52840, layout: [{pages: 2, page_size: 1K}, {page_size: 2K}]"))->flash;
    assert_true(flash->pages == 3 && flash->size == 4096 && flash->erase_times[1].max == 0.085);
}

static void a_users_chip_file_is_a_profile(void **state)
{
    save("my chips/\xC3\xA9.yaml",
         "\xEF\xBB\xBFpage_size: 512\r\nerased_value: 0x00\r\nvoltage: 1800 mV\r\n");
    const struct scenario_flash *flash = &load(CHIP("chip: my chips/\xC3\xA9.yaml, pages: 4"))->flash;
    assert_string_equal(flash->chip, "\xC3\xA9");
    assert_true(flash->size == 2048 && flash->erased_value == 0 && flash->voltage.typical == 1.8);
    assert_int_equal(load(CHIP("chip: my chips\\\xC3\xA9.yaml, pages: 4"))->flash.size, 2048);
    save("bad.yaml", "pages: 2\nburts: 4\n");
    refuse(CHIP("chip: bad.yaml"), "bad.yaml:2:1: unknown key 'burts'; did you mean 'burst'?");
    refuse(CHIP("chip: gone.yaml"), "s.yaml:3:15: chip: cannot read 'gone.yaml'");
}

static void store_options_arrive_in_one_spelling(void **state)
{
    const struct scenario_store *store =
        &load(FLASH WORKLOAD
              "store: {plugin: x.so, options: {a: Yes, b: 4K, c: Key}, keeps: 0, fills: on}")
             ->store;
    assert_string_equal(store->plugin, "./x.so");
    assert_string_equal(store->options[0].value, "true");
    assert_string_equal(store->options[1].value, "4096");
    assert_string_equal(store->options[1].spelling, "4K");
    assert_string_equal(store->options[2].value, "Key");
    assert_true(store->options[1].position.line == 3 && store->options[1].position.column == 41);
    assert_true(store->overwrites && store->keeps == 0 && store->fills);
}

static void cuts_duty_and_expectations(void **state)
{
    const struct scenario *scenario = load(CHIP(
        "chip: nrf52840") "cuts: {tears: all, depth: 2, after: 0, soak: 9, errors: yes, sample: 5%}\n"
                          "duty: {changes_per_day: 0.5, boots_per_day: 3}\n"
                          "expect: {min_years: 10, max_stall: 200ms, violation: [lost, Flip]}");
    const struct scenario_cuts *cuts = &scenario->cuts;
    assert_int_equal(cuts->tears, DEFAULT_TEARS | 1 << TEAR_UNSTABLE);
    assert_true(cuts->depth == 2 && cuts->after == 0 && cuts->soak == 9 && cuts->errors);
    assert_true(cuts->sample_share == 0.05 && cuts->sample_cuts == 0);
    assert_true(scenario->duty.changes_per_day == 0.5 && scenario->duty.boots_per_day == 3);
    assert_true(scenario->expect.limits[LIMIT_MIN_YEARS].value == 10);
    assert_true(scenario->expect.limits[LIMIT_MAX_STALL].value == 0.2);
    assert_false(scenario->expect.limits[LIMIT_MAX_MOUNT_TIME].given);
    assert_int_equal(scenario->expect.violations, 1 << VIOLATION_LOST | 1 << VIOLATION_FLIP);
    assert_int_equal(load(MINIMAL "cuts: {sample: 1}")->cuts.sample_cuts, 1);
    assert_true(load(MINIMAL "cuts: None")->cuts.none && load(MINIMAL "cuts: off")->cuts.depth == 0);
    scenario = load_with(CHIP("chip: nrf52840"), SETS("workload.until=worn_out"));
    assert_true(scenario->until_worn_out && scenario->cuts.none);
}

static void contradictions_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {FLASH STORE, "s.yaml:1:1: a scenario needs 'workload'"},
        {CHIP("page_size: 4K"), "flash needs 'pages'"},
        {CHIP("pages: 4"), "flash needs 'chip', 'page_size' or 'layout'"},
        {CHIP("pages: 4, page_size: 1K, layout: [page_size: 1K]"), "not both"},
        {CHIP("pages: 4, page_size: 1K, write_unit: 3"), "'3' is not a power of two"},
        {CHIP("pages: 4, page_size: 1K, write_unit: 8, burst: 4"),
         "'4' is not a multiple of write_unit"},
        {CHIP("chip: nrf52840, page_size: 1001"), "page_size 1001 is not a multiple of write_unit 4"},
        {CHIP("chip: nrf52840, erased_value: 0x55"), "is neither 0xFF nor 0x00"},
        {CHIP("chip: nrf52840, erase_time: {typical: 2s, max: 1s}"), "is above the maximum"},
        {CHIP("chip: nrf52840, bit_rot: true"), "say how many bits flip"},
        {CHIP("chip: nrf52840, image: gone.bin"), "image: cannot read 'gone.bin'"},
        {CHIP("pages: 4, page_size: 1K, wear_out: true"), "wear_out needs the chip's 'endurance'"},
        {FLASH WORKLOAD "store: {kind: map, plugin: a.so}", "exactly one of 'kind' and 'plugin'"},
        {MINIMAL "cuts: {tears: []}", "tears is empty"},
        {MINIMAL "cuts: {sample: 101%}", "is more than 100%"},
        {MINIMAL "cuts: all", "is neither 'none' nor a mapping"},
        {MINIMAL "duty: {changes_per_day: 0}", "must be above zero"},
        {MINIMAL "duty: {boots_per_day: 1}", "duty needs 'changes_per_day'"},
        {MINIMAL "expect: {min_years: 1}", "min_years needs a 'duty'"},
        {MINIMAL "name: \"a\\nb\"", "holds a line break"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        refuse(cases[i][0], cases[i][1]);
    }
    refuse_with(CHIP("chip: nrf52840") "cuts: {}", SETS("workload.until=worn_out"),
                "needs 'cuts: none'");
}

static void the_fingerprint_follows_meaning(void **state)
{
    static const char *const changes[] = {"flash.pages=9",
                                          "flash.ecc=true",
                                          "flash.reprogram_firms=no",
                                          "flash.bit_rot=1",
                                          "flash.image=a.bin",
                                          "flash.image=b.bin",
                                          "store.kind=fdb",
                                          "store.options.a=1",
                                          "store.keeps=0",
                                          "store.fills=yes",
                                          "workload.seed=2",
                                          "workload.steps.0.set.size=5",
                                          "workload.steps.0.set.text=abcd",
                                          "workload.steps.0.set.text=abce",
                                          "cuts=none",
                                          "cuts.tears=all",
                                          "cuts.depth=2",
                                          "cuts.after=3",
                                          "cuts.soak=3",
                                          "cuts.sample=3",
                                          "duty.changes_per_day=1",
                                          "expect.violation=lost",
                                          "name=only this one is like the original"};
    uint64_t seen[COUNT_OF(changes)];
    save("a.bin", "a");
    save("b.bin", "b");
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        seen[i] = load_with(MINIMAL, SETS(changes[i]))->fingerprint;
        for (size_t j = 0; j < i; j++) {
            assert_int_not_equal(seen[i], seen[j]);
        }
    }
    assert_int_equal(seen[COUNT_OF(changes) - 1], load(MINIMAL)->fingerprint);
    assert_int_equal(load_with(MINIMAL, SETS("store.options={a: on, b: 0x10}"))->fingerprint,
                     load_with(MINIMAL, SETS("store.options={b: 16, a: true}"))->fingerprint);
}

static void a_folder_gives_its_scenarios_in_order(void **state)
{
    static const char *const scenarios[] = {"t/z.YML",       "t/b/one.yaml",   "t/a \xC3\xA9/one.yaml",
                                            "t/.git/x.yaml", "t/build/x.yaml", "t/out/x.yaml",
                                            "t/x.yaml.bak"};
    static const char *const names[] = {"one (t/a \xC3\xA9/one.yaml)", "one (t/b/one.yaml)", "z"};
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        save(scenarios[i], MINIMAL);
    }
    save("t/out/CMakeCache.txt", "");
    save("t/chip.yaml", "name: mine\npage_size: 4K\n");
    save("t/other.yaml", "a: !tool b\n");
    assert_int_equal(symlink("..", "t/b/loop"), 0);
    struct scenario_list list = {0};
    struct error error;
    assert_true(scenario_load_all(&list, SETS("t/", "t/b/../z.YML"), 2, (struct overrides){0}, &error));
    assert_int_equal(list.count, COUNT_OF(names));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_string_equal(list.items[i]->name, names[i]);
    }
    save("t/broken.yaml", "workload:\n\tseed: 1\n");
    assert_false(scenario_load(&list, "t", (struct overrides){0}, &error));
    assert_non_null(strstr(error.text, "t/broken.yaml:2:1: a tab"));
    save("empty/notes.txt", "");
    assert_false(scenario_load(&list, "empty", (struct overrides){0}, &error));
    assert_non_null(strstr(error.text, "empty: no scenarios"));
    scenario_list_free(&list);
}

static void paths_are_relative_to_the_scenario(void **state)
{
    save("in/s.yaml", FLASH WORKLOAD "store: {plugin: ./x.so}");
    save("here.bin", "");
    struct scenario_list list = {0};
    struct error error;
    assert_true(
        scenario_load(&list, "in/s.yaml", (struct overrides){SETS("flash.image=here.bin"), 1}, &error));
    assert_string_equal(list.items[0]->store.plugin, "in/x.so");
    assert_string_equal(list.items[0]->flash.image, "here.bin");
    scenario_list_free(&list);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(defaults_are_filled_in),
        TEST(profiles_agree_with_the_simulator),
        TEST(keys_override_a_profile),
        TEST(layouts_are_cut_or_grown_to_the_page_count),
        TEST(a_users_chip_file_is_a_profile),
        TEST(store_options_arrive_in_one_spelling),
        TEST(cuts_duty_and_expectations),
        TEST(contradictions_are_refused),
        TEST(the_fingerprint_follows_meaning),
        TEST(a_folder_gives_its_scenarios_in_order),
        TEST(paths_are_relative_to_the_scenario),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
