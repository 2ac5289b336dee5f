/* The meter and the projection, driven by small models of wear whose answers are known. */
#include "harness/results/endurance.h"
#include "harness/scenario/scenario.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { PAGES = 8, PAGE_SIZE = 1024, RECORD = 32, RECORDS = PAGE_SIZE / RECORD, PAYLOAD = 16 };

/* Appends records, and erases the page that `pick` chooses when one is full. */
struct device {
    struct scenario scenario;
    struct meter *meter;
    uint32_t (*pick)(struct device *device);
    uint32_t boot_records; /* written by a boot that follows a change */
    uint32_t page, used;
    uint32_t erases[PAGES];
    uint64_t turns, steps, reboots;
    bool dirty;
    struct rng rng;
};

static uint32_t in_turn(struct device *device)
{
    return (device->page + 1) % PAGES;
}

/* Page 0 is erased every other time. */
static uint32_t hot_page(struct device *device)
{
    return device->turns % 2 == 0 ? 0 : 1 + (uint32_t)(device->turns / 2 % (PAGES - 1));
}

static uint32_t at_random(struct device *device)
{
    return (uint32_t)rng_below(&device->rng, PAGES);
}

/* Stays on one page until it leads the least worn by 40, as a lazy static leveller does. */
static uint32_t levelled_late(struct device *device)
{
    uint32_t least = 0;
    for (uint32_t page = 1; page < PAGES; page++)
        if (device->erases[page] < device->erases[least])
            least = page;
    return device->erases[device->page] >= device->erases[least] + 40 ? least : device->page;
}

static struct device device_with(uint32_t (*pick)(struct device *))
{
    static const struct bo_page_run run = {PAGES, PAGE_SIZE};
    static const struct figure erase_time = {20e-3, 40e-3};
    return (struct device){.pick = pick,
                           .scenario = {.flash = {.runs = &run,
                                                  .erase_times = &erase_time,
                                                  .run_count = 1,
                                                  .pages = PAGES,
                                                  .size = PAGES * PAGE_SIZE,
                                                  .burst = 8,
                                                  .endurance = 10000,
                                                  .program_time = {100e-6, 200e-6},
                                                  .current = {5e-3, 0},
                                                  .voltage = {3, 0}},
                                        .duty.changes_per_day = 1000}};
}

static void append(struct device *device)
{
    if (device->used == RECORDS) {
        device->page = device->pick(device);
        device->turns++;
        device->used = 0;
        device->erases[device->page]++;
        meter_erase(device->meter, device->page * PAGE_SIZE);
    }
    meter_program(device->meter, device->page * PAGE_SIZE + device->used++ * RECORD, RECORD);
}

static void step(struct device *device)
{
    meter_begin(device->meter, METER_CALL, "set");
    append(device);
    meter_end(device->meter, 1, PAYLOAD);
    device->dirty = true;
    device->steps++;
}

static void boot(struct device *device, enum meter_activity activity)
{
    meter_begin(device->meter, activity, "mount");
    meter_read(device->meter, 100);
    for (uint32_t i = 0; device->dirty && i < device->boot_records; i++)
        append(device);
    meter_end(device->meter, 0, 0);
    device->dirty = false;
    device->reboots++;
}

static const struct measures *run(struct device *device, uint32_t changes, bool continued)
{
    device->meter = meter_new(&device->scenario);
    boot(device, METER_MOUNT);
    for (uint32_t i = 0; i < changes; i++)
        step(device);
    boot(device, METER_LAST_MOUNT);
    for (enum meter_wish wish; continued && (wish = meter_next(device->meter)) != METER_STOP;)
        if (wish == METER_STEP)
            step(device);
        else
            boot(device, METER_MOUNT);
    return meter_finish(device->meter);
}

static struct endurance project(struct device *device, uint32_t changes, bool continued)
{
    struct endurance endurance = endurance_project(&device->scenario, run(device, changes, continued));
    free(endurance.note);
    endurance.note = NULL;
    meter_free(device->meter);
    return endurance;
}

static void assert_near(double found, double wanted, double share)
{
    if (!(fabs(found - wanted) <= share * wanted))
        fail_msg("found %.9g, wanted %.9g", found, wanted);
}

static void a_half_done_cycle_rounds_nothing(void **state)
{
    for (uint32_t changes = 1100; changes < 1400; changes += 37) {
        struct device device = device_with(in_turn);
        assert_near(project(&device, changes, false).changes_per_erase, PAGES * RECORDS, 1e-12);
    }
}

static void the_continuation_leaves_the_workloads_figures_alone(void **state)
{
    struct device device = device_with(in_turn);
    device.boot_records = 1;
    const struct measures *measures = run(&device, 100, true);
    assert_true(device.steps > 5000);
    assert_int_equal(measures->usage.changes, 100);
    assert_int_equal(measures->usage.cost.programmed_bytes, 100 * RECORD);
    assert_int_equal(measures->usage.cost.erases, 3);
    assert_int_equal(measures->worst_page_erases, 1);
    assert_int_equal(measures->pages[3].programmed_bytes, 4 * RECORD);
    assert_int_equal(measures->last_mount.read_bytes, 100);
    assert_int_equal(measures->history.moments[measures->history.count - 1].changes, 100);
    meter_free(device.meter);
}

static void nothing_is_continued_unless_life_is_asked_about(void **state)
{
    struct device device = device_with(in_turn);
    device.scenario.duty.changes_per_day = 0;
    assert_string_equal(project(&device, 100, true).status, "no_duty");
    assert_int_equal(device.steps, 100);
}

static void a_short_run_says_so(void **state)
{
    struct device device = device_with(in_turn);
    const struct endurance endurance = project(&device, 600, false);
    assert_string_equal(endurance.status, "too_short");
    assert_true(isnan(endurance.years));
    assert_near(endurance.write_amplification, 2, 1e-12);
}

static void uneven_wear_is_projected_within_two_percent(void **state)
{
    uint32_t (*const picks[])(struct device *) = {in_turn, hot_page, levelled_late, at_random};
    for (size_t i = 0; i < COUNT_OF(picks); i++) {
        struct device brief = device_with(picks[i]);
        struct device whole = device_with(picks[i]);
        whole.scenario.until_worn_out = true;
        const double projected = project(&brief, 300, true).life_changes;
        const struct endurance real = project(&whole, 300, true);
        assert_true(brief.steps < whole.steps / 2);
        assert_near(real.measured_life_changes, (double)whole.steps - 1, 0);
        assert_near(real.life_changes, projected, 1e-12);
        assert_near(projected, real.measured_life_changes, 0.02);
    }
}

static void a_hot_page_shows_in_the_spread(void **state)
{
    struct device device = device_with(hot_page);
    assert_near(project(&device, 300, true).wear_spread, PAGES / 2.0, 1e-12);
}

static void boots_wear_only_after_a_change(void **state)
{
    const struct {
        double boots_per_day, records_per_change;
    } cases[] = {{0, 1}, {250, 1.5}, {1000, 3}, {1e6, 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct device device = device_with(in_turn);
        device.boot_records = 2;
        device.scenario.duty.boots_per_day = cases[i].boots_per_day;
        assert_near(project(&device, 20000, true).years,
                    10000.0 * PAGES * RECORDS / cases[i].records_per_change / 1000 / 365.25, 1e-3);
        assert_true(device.reboots <= 2 * device.steps);
    }
}

static void a_store_that_stops_writing_does_not_wear(void **state)
{
    struct device device = device_with(in_turn);
    struct meter *meter = meter_new(&device.scenario);
    meter_begin(meter, METER_LAST_MOUNT, "mount");
    meter_end(meter, 0, 0);
    while (meter_next(meter) != METER_STOP) {
        meter_begin(meter, METER_CALL, "set");
        meter_end(meter, 1, 1);
    }
    const struct endurance endurance = endurance_project(&device.scenario, meter_finish(meter));
    assert_string_equal(endurance.status, "no_wear");
    free(endurance.note);
    meter_free(meter);
}

static void a_missing_figure_stays_unknown(void **state)
{
    struct device device = device_with(in_turn);
    device.scenario.flash.voltage.typical = 0;
    device.scenario.flash.program_time.typical = 0;
    device.scenario.flash.endurance = 0;
    const struct endurance endurance = project(&device, 100, true);
    assert_string_equal(endurance.status, "no_rating");
    assert_true(isnan(endurance.years) && isnan(endurance.energy_mj_per_day));
    assert_true(isnan(cost_ms(&device.scenario.flash, BASIS_TYPICAL, 1)));
    assert_near(cost_ms(&device.scenario.flash, BASIS_MAXIMUM, 1500000), 1.5, 1e-12);
}

static void mixed_pages_have_their_own_times(void **state)
{
    const struct bo_page_run runs[] = {{2, 256}, {1, 1024}};
    const struct figure times[] = {{1e-3, 0}, {5e-3, 0}};
    const struct scenario_flash flash = {
        .runs = runs, .erase_times = times, .run_count = 2, .burst = 16, .program_time = {1e-6, 0}};
    struct flash_cost cost = {0};
    cost_erase(&cost, &flash, 256);
    cost_erase(&cost, &flash, 512);
    cost_program(&cost, &flash, 15, 2);
    assert_int_equal(cost.typical_ns, 6002000);
    assert_int_equal(page_at(&flash, 1535).index, 2);
    assert_int_equal(page_at(&flash, 1535).offset, 1023);
}

static void history_stays_bounded_and_even(void **state)
{
    struct history history;
    history_init(&history, 4096);
    for (uint32_t change = 1; change <= 100000; change++) {
        history_erase(&history, 4095, change);
        history_advance(&history, change);
    }
    history_finish(&history);
    assert_in_range(history.count, HISTORY_MOMENTS / 2, HISTORY_MOMENTS);
    for (uint32_t i = 0; i < history.count; i++) {
        const struct moment *moment = &history.moments[i];
        assert_int_equal(moment->changes, i + 1 < history.count ? (i + 1) * history.spacing : 100000);
        assert_int_equal(moment->erases[HISTORY_BANDS - 1], moment->changes);
    }
}

static int by_value(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void percentiles_match_a_sorted_list(void **state)
{
    uint64_t values[1000];
    struct histogram *histogram = xcalloc(1, sizeof *histogram);
    struct rng rng = {1};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = i == 0 ? UINT64_MAX : rng_next(&rng) >> (i % 64);
        histogram_add(histogram, values[i]);
    }
    qsort(values, COUNT_OF(values), sizeof *values, by_value);
    for (uint32_t percent = 1; percent <= 100; percent++) {
        const uint64_t exact = values[percent * 10 - 1];
        const uint64_t found = histogram_percentile(histogram, percent);
        assert_true(found >= exact && found - exact <= exact / 128);
    }
    free(histogram);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_half_done_cycle_rounds_nothing),
        cmocka_unit_test(the_continuation_leaves_the_workloads_figures_alone),
        cmocka_unit_test(nothing_is_continued_unless_life_is_asked_about),
        cmocka_unit_test(a_short_run_says_so),
        cmocka_unit_test(uneven_wear_is_projected_within_two_percent),
        cmocka_unit_test(a_hot_page_shows_in_the_spread),
        cmocka_unit_test(boots_wear_only_after_a_change),
        cmocka_unit_test(a_store_that_stops_writing_does_not_wear),
        cmocka_unit_test(a_missing_figure_stays_unknown),
        cmocka_unit_test(mixed_pages_have_their_own_times),
        cmocka_unit_test(history_stays_bounded_and_even),
        cmocka_unit_test(percentiles_match_a_sorted_list),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
