#include "harness/engine/lots.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { ALL_TEARS = (1 << SIM_TEAR_COUNT) - 1, PREFIX = 1 << BO_TEAR_PREFIX };

static struct stretch whole_of(enum sim_op_kind kind, uint32_t length, uint32_t tears, uint64_t seed)
{
    return (struct stretch){
        .op = {.kind = kind, .len = length}, .end = length ? length : 1, .tears = tears, .seed = seed};
}

static void check_bands(const struct stretch *stretch)
{
    static const uint64_t limits[] = {0, 1000, KEY_LIMIT / 70, KEY_LIMIT / 5, KEY_LIMIT - 1, KEY_LIMIT};
    uint8_t taken[SIM_TEAR_COUNT][300] = {{0}};

    for (size_t i = 1; i < sizeof limits / sizeof *limits; i++) {
        struct band band = {limits[i - 1], limits[i]};
        struct lots lots;
        uint64_t count = 0;
        lots_draw(&lots, stretch, band);
        for (uint8_t tear = 0; tear < (uint8_t)SIM_TEAR_COUNT; tear++)
            for (uint32_t byte = stretch->first; byte < stretch->end; byte++) {
                enum lot lot = lots_find(&lots, tear, byte);
                assert_int_equal(lot == LOT_BELOW, taken[tear][byte]);
                taken[tear][byte] += lot == LOT_IN_BAND;
                count += lot == LOT_IN_BAND;
            }
        assert_int_equal(count, lots_count(stretch, band));
    }
    for (uint8_t tear = 0; tear < (uint8_t)SIM_TEAR_COUNT; tear++)
        for (uint32_t byte = stretch->first; byte < stretch->end; byte++)
            assert_int_equal(taken[tear][byte],
                             (stretch->tears >> tear & 1) && byte < tear_bytes(tear, &stretch->op));
}

static void bands_hold_each_cut_once(void **state)
{
    for (uint32_t length = 0; length < 300; length++) {
        struct stretch stretch =
            whole_of(length % 3 ? SIM_PROGRAM : SIM_ERASE, length, ALL_TEARS, length);
        check_bands(&stretch);
        stretch.tears = 0x25;
        stretch.first = length / 2;
        check_bands(&stretch);
        stretch.first = length / 8;
        stretch.end -= length / 16;
        check_bands(&stretch);
    }
}

static void a_sample_leaves_no_long_gap(void **state)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct stretch stretch = whole_of(SIM_ERASE, 4096, PREFIX, seed);
        struct lots lots;
        uint32_t gap = 0;
        lots_draw(&lots, &stretch, (struct band){0, KEY_LIMIT / 64});
        for (uint32_t byte = 0; byte < stretch.end; byte++) {
            gap = lots_find(&lots, BO_TEAR_PREFIX, byte) == LOT_IN_BAND ? 0 : gap + 1;
            assert_true(gap < 3 * 64);
        }
    }
}

/* Of 64,000 seeds, how many take the byte into a band of a 64th. */
static uint32_t times_taken(enum sim_op_kind kind, bool compacts, uint32_t byte)
{
    uint32_t count = 0;

    for (uint64_t seed = 0; seed < 64000; seed++) {
        struct stretch stretch = whole_of(kind, 40, PREFIX, seed);
        struct lots lots;
        stretch.compacts = compacts;
        lots_draw(&lots, &stretch, (struct band){0, KEY_LIMIT / 64});
        count += lots_find(&lots, BO_TEAR_PREFIX, byte) == LOT_IN_BAND;
    }
    return count;
}

static void edges_erases_and_compactions_are_favoured(void **state)
{
    assert_in_range(times_taken(SIM_PROGRAM, false, 4), 900, 1100);
    assert_in_range(times_taken(SIM_PROGRAM, false, 35), 900, 1100);
    assert_in_range(times_taken(SIM_PROGRAM, true, 20), 1800, 2200);
    assert_in_range(times_taken(SIM_PROGRAM, false, 3), 3700, 4300);
    assert_in_range(times_taken(SIM_PROGRAM, false, 36), 3700, 4300);
    assert_int_equal(times_taken(SIM_ERASE, true, 0), 64000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bands_hold_each_cut_once),
                                       cmocka_unit_test(a_sample_leaves_no_long_gap),
                                       cmocka_unit_test(edges_erases_and_compactions_are_favoured)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
