/* `matrix` and `--set`. */
#include "harness/scenario/tests/support.h"

#define GRID MINIMAL "matrix: {flash.pages: [4, 0x10], workload.seed: 1..2}\n"
#define PAIRED                                                                                         \
    FLASH WORKLOAD "store: {kind: map, options: {cache: none}}\n"                                      \
                   "matrix:\n"                                                                         \
                   "  flash: {chip: [NRF52840, stm32l476]}\n"                                          \
                   "  use:\n"                                                                          \
                   "    plain:\n"                                                                      \
                   "    log: {store: {kind: fcb, options: {cache: null}}, workload.steps: [pop]}\n"    \
                   "    '[mine]': {store.plugin: x.so}\n"                                              \
                   "  exclude: [{flash.chip: STM32L476, use: [log, plain]}]\n"

/* Checks the cells' names, less the file's, and that each cell's own arguments select it again. */
static struct scenario **expect_cells(const char *yaml, const char *const *sets, const char *wanted)
{
    const struct scenario_list *list = load_cells(yaml, strlen(yaml), sets);
    struct text names = {0};
    for (size_t i = 0; i < list->count; i++) {
        const struct scenario *cell = list->items[i];
        const char *again[16] = {NULL};
        memcpy(again, cell->sets, cell->set_count * sizeof *again);
        const struct scenario *alone = load_with(yaml, again);
        assert_string_equal(alone->name, cell->name);
        assert_int_equal(alone->fingerprint, cell->fingerprint);
        text_add(&names, cell->name + strlen(cell->base_name));
    }
    assert_string_equal(text_string(&names), wanted);
    text_free(&names);
    return list->items;
}

static void axes_multiply_in_order(void **state)
{
    struct scenario **cells =
        expect_cells(GRID, NULL,
                     "[flash.pages=4,workload.seed=1][flash.pages=4,workload.seed=2]"
                     "[flash.pages=16,workload.seed=1][flash.pages=16,workload.seed=2]");
    assert_true(cells[2]->flash.pages == 16 && cells[2]->workload.seed == 1);
    assert_string_equal(cells[2]->axes[0].axis, "flash.pages");
    assert_string_equal(cells[2]->axes[0].label, "16");
    assert_ptr_equal(cells[0]->workload.root, cells[3]->workload.root);
}

static void a_variant_pairs_a_store_with_its_workload(void **state)
{
    struct scenario **cells =
        expect_cells(PAIRED, NULL,
                     "[flash.chip=nrf52840,use=plain][flash.chip=nrf52840,use=log]"
                     "[flash.chip=nrf52840,use=[mine]][flash.chip=stm32l476,use=[mine]]");
    assert_int_equal(cells[0]->store.option_count, 1);
    assert_string_equal(cells[1]->store.kind, "fcb");
    assert_int_equal(cells[1]->store.option_count, 0);
    assert_string_equal(story_of(cells[1]), "pop");
    assert_true(!cells[2]->store.kind && cells[2]->store.plugin);
}

static void lists_and_mappings_get_labels(void **state)
{
    expect_cells(MINIMAL "matrix: {store: [{kind: fdb}, {kind: map, options: {cache: none}}, {}, {}]}",
                 NULL, "[store=fdb][store=map+cache:none][store=default][store=#4]");
    expect_cells(MINIMAL "matrix: {cuts.tears: [all, [Prefix, bits]], exclude: [cuts.tears: all]}",
                 NULL, "[cuts.tears=prefix+bits]");
    expect_cells(MINIMAL "matrix: {fault: [{cuts.depth: 2}, {cuts: {errors: yes}}]}", NULL,
                 "[fault=depth:2][fault=errors:true]");
}

static void set_reaches_every_key(void **state)
{
    const struct scenario *scenario = load_with(
        STEPS("[reboot, {repeat: 9, steps: [pop]}, walk]") "cuts: none\nduty: {changes_per_day: 1}",
        SETS("name=a: b # c", "workload.steps.1.repeat=2", "workload.steps[3]={push: {size: 1}}",
             "workload.steps.0=", "cuts.tears=prefix,bits", "duty=null", "store.plugin=x.so",
             "flash.pages=2", "flash.pages=3", "store.options.mode='x y'"));
    assert_string_equal(scenario->name, "a: b # c");
    assert_string_equal(story_of(scenario), "pop pop walk push /1");
    assert_int_equal(scenario->cuts.tears, 1 << TEAR_PREFIX | 1 << TEAR_BITS);
    assert_true(!scenario->cuts.none && scenario->duty.changes_per_day == 0 && !scenario->store.kind);
    assert_int_equal(scenario->flash.pages, 3);
    assert_string_equal(scenario->store.options[0].value, "x y");
}

static void set_wins_over_the_matrix(void **state)
{
    expect_cells(GRID, SETS("flash.pages=6"),
                 "[flash.pages=6,workload.seed=1][flash.pages=6,workload.seed=2]");
    expect_cells(GRID, SETS("flash={chip: nrf52840}"), "[workload.seed=1][workload.seed=2]");
    expect_cells(GRID, SETS("matrix="), "");
    expect_cells(GRID, SETS("matrix.flash.pages=", "matrix.workload.seed=[2, 7]"),
                 "[workload.seed=2][workload.seed=7]");
    expect_cells(MINIMAL, SETS("matrix.flash.pages=2..3"), "[flash.pages=2][flash.pages=3]");
    expect_cells(PAIRED, SETS("matrix.use=log", "matrix.exclude="),
                 "[flash.chip=nrf52840,use=log][flash.chip=stm32l476,use=log]");
    struct scenario **cells = expect_cells(PAIRED, SETS("matrix.use=[log]", "store.kind=queue"),
                                           "[flash.chip=nrf52840,use=log]");
    assert_string_equal(cells[0]->store.kind, "queue");
}

static void mistakes_are_named(void **state)
{
    refuse_with(MINIMAL, SETS("flash.pages"), "--set flash.pages: write KEY.PATH=VALUE");
    refuse_with(MINIMAL, SETS("flash.pagse=2"),
                "--set flash.pagse=2: unknown key 'pagse'; did you mean 'pages'?");
    refuse_with(MINIMAL, SETS("flash.pages=x"), "--set flash.pages=x: pages: 'x' is not a number");
    refuse_with(MINIMAL, SETS("cuts.tears=[a"), "--set cuts.tears=[a: did not find");
    refuse_with(MINIMAL, SETS("workload.steps.7.repeat=1"), "'steps' is a list of 1");
    refuse_with(PAIRED, SETS("matrix.use=lag"), "unknown use 'lag'; did you mean 'log'?");
    refuse_with(PAIRED, SETS("matrix.usee=log"), "unknown axis 'usee'; did you mean 'use'?");
    refuse_with(PAIRED, SETS("matrix.use=log", "flash.chip=stm32l476"),
                "the matrix excludes every cell");
    refuse(MINIMAL "matrix: {chips: [a]}", "s.yaml:4:18: the axis 'chips' is not a key path");
    refuse(MINIMAL "matrix: {flash.pages: []}", "an axis has from 1");
    refuse(MINIMAL "matrix: {flash.page_size: [4K, 4096]}", "s.yaml:4:32: repeated value '4096'");
    refuse(MINIMAL "matrix: {flash.pages: [2], flash: {pages: [3]}}", "repeated axis 'flash.pages'");
    refuse(MINIMAL "matrix: {use: {a: {stor: {}}}}", "unknown key 'stor'; did you mean 'store'?");
    refuse(MINIMAL "matrix: {flash.pages: [2], exclude: [flash.pages: 3]}", "unknown flash.pages '3'");
    refuse(MINIMAL "matrix: {flash.pages: [2, 0]}",
           "s.yaml:4:27: pages: '0' is too small; the least is 1 "
           "(in the cell [flash.pages=0])");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(axes_multiply_in_order),        TEST(a_variant_pairs_a_store_with_its_workload),
        TEST(lists_and_mappings_get_labels), TEST(set_reaches_every_key),
        TEST(set_wins_over_the_matrix),      TEST(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
