/* The chip through its public calls: rules, faults, weak bits, ECC, wear and profiles. */
#include "simflash/chips.h"
#include "simflash/tests/fixture.h"

#include <brownout/unaligned.h>

static struct bo_sim *sim;

static int destroy(void **state)
{
    bo_sim_destroy(sim);
    sim = NULL;
    return 0;
}

static void remake(struct bo_sim_config config)
{
    bo_sim_destroy(sim);
    sim = make(config);
}

enum { SAW_BLANK = 1, SAW_VALUE = 2, SAW_ECC = 4, SAW_OTHER = 8 };

/* All that many reads of one byte give. */
static unsigned readings(uint32_t addr, uint8_t value)
{
    unsigned seen = 0;
    for (int i = 0; i < 100; i++) {
        uint8_t byte;
        if (get(sim, addr, &byte, 1) == BO_ECC)
            seen |= SAW_ECC;
        else
            seen |= byte == value ? SAW_VALUE : byte == 0xFF ? SAW_BLANK : SAW_OTHER;
    }
    return seen;
}

static void programs_only_clear_bits(void **state)
{
    remake((struct bo_sim_config){0});
    put_all(sim, 5, 0xF0, 1);
    put_all(sim, 5, 0x3F, 1);
    assert_int_equal(readings(5, 0x30), SAW_VALUE);
    assert_int_equal(wipe(sim, 0), BO_OK);
    assert_int_equal(readings(5, 0x30), SAW_BLANK);
    const struct bo_sim_counters expected = {200, 200, 2, 2, 1, PAGE};
    assert_memory_equal(bo_sim_counters(sim), &expected, sizeof expected);
    assert_null(bo_sim_violation(sim));
}

static void assert_refused(int status, const char *why)
{
    assert_int_equal(status, BO_INVALID);
    assert_string_equal(bo_sim_violation(sim), why);
}

static void broken_rules_change_nothing(void **state)
{
    uint8_t buf[8];
    remake((struct bo_sim_config){.write_unit = 4, .max_writes = 2});
    put_all(sim, 4, 0xFF, 4);
    put_all(sim, 4, 0xFE, 4);
    const uint64_t before = contents(sim);
    assert_refused(put_all(sim, 2, 0, 4),
                   "program of 4 bytes at 0x2 is misaligned: the write unit is 4 bytes");
    assert_refused(put_all(sim, 0, 0, 1),
                   "program of 1 byte at 0x0 is misaligned: the write unit is 4 bytes");
    assert_refused(
        put_all(sim, 0, 0, 8),
        "program of 8 bytes at 0x0 is past max_writes: the unit at 0x4 takes 2 between erases");
    assert_refused(put_all(sim, SIZE - 4, 0, 8),
                   "program of 8 bytes at 0xbc is out of range: the flash ends at 0xc0");
    assert_refused(get(sim, UINT32_MAX, buf, 2),
                   "read of 2 bytes at 0xffffffff is out of range: the flash ends at 0xc0");
    assert_refused(wipe(sim, PAGE + 4), "erase at 0x44 is misaligned: its page starts at 0x40");
    assert_refused(wipe(sim, SIZE), "erase at 0xc0 is out of range: the flash ends at 0xc0");
    assert_int_equal(contents(sim), before);
    assert_int_equal(get(sim, SIZE, NULL, 0), BO_OK);
}

static void zeros_may_go_over_a_written_unit(void **state)
{
    remake(
        (struct bo_sim_config){.write_unit = 8, .max_writes = 1, .zero_overwrite = true, .ecc = true});
    tear_program(sim, 0, 0x55, 8, BO_TEAR_PREFIX, 3, 0);
    assert_int_equal(put_all(sim, 0, 0x11, 8), BO_INVALID);
    assert_int_equal(put_all(sim, 0, 0, 8), BO_OK);
    assert_int_equal(readings(0, 0), SAW_VALUE);
    for (int i = 0; i < 300; i++)
        put_all(sim, 0, 0, 8);
    assert_int_equal(sim_peek(sim, 0).writes, UINT8_MAX);
    assert_int_equal(sim_peek(sim, 8).writes, 0);
}

static void a_unit_left_looking_blank_is_not_counted(void **state)
{
    static const uint8_t data[12] = {0xFF, 0xFF, 0xFF, 0xFF, 1, 2, 3, 4, 0xFF, 0xFF, 5, 6};
    remake((struct bo_sim_config){.write_unit = 4, .max_writes = 1});
    sim_tear(sim, &(struct sim_op){SIM_PROGRAM, 0, sizeof data, data}, BO_TEAR_UNSTABLE, 10, 0);
    assert_int_equal(put_all(sim, 0, 0, 4), BO_OK);
    assert_int_equal(put_all(sim, 4, 0, 4), BO_INVALID);
    assert_int_equal(put_all(sim, 8, 0, 4), BO_OK);

    put(sim, PAGE + 4, data + 4, 8);
    put(sim, PAGE + 12, data, 4);
    tear_erase(sim, BO_TEAR_PREFIX, 10, 0);
    assert_int_equal(put_all(sim, PAGE + 4, 0, 4), BO_OK);
    assert_int_equal(put_all(sim, PAGE + 8, 0, 4), BO_INVALID);
    assert_int_equal(put_all(sim, PAGE + 12, 0, 4), BO_OK);
}

static void a_cut_stops_everything_until_the_power_returns(void **state)
{
    uint8_t byte;
    remake((struct bo_sim_config){0});
    bo_sim_cut(sim, (struct bo_sim_fault){.operation = 1, .byte = 10, .tear = BO_TEAR_PREFIX});
    assert_int_equal(wipe(sim, 0), BO_OK);
    assert_int_equal(bo_sim_struck(sim), 0);
    assert_int_equal(put_all(sim, 0, 7, 8), BO_IO);
    assert_int_equal(bo_sim_struck(sim), 8);
    assert_int_equal(wipe(sim, 0), BO_IO);
    assert_int_equal(put_all(sim, 2, 7, 1), BO_IO);
    assert_int_equal(get(sim, 0, &byte, 1), BO_IO);
    bo_sim_power_on(sim);
    assert_int_equal(readings(1, 7), SAW_VALUE);
    assert_int_equal(readings(2, 7), SAW_BLANK);
}

static void an_error_leaves_the_power_on(void **state)
{
    remake((struct bo_sim_config){0});
    bo_sim_fail(sim, (struct bo_sim_fault){.byte = 1, .tear = BO_TEAR_PREFIX});
    assert_int_equal(put_all(sim, 0, 7, 2), BO_IO);
    assert_int_equal(put_all(sim, 2, 7, 1), BO_OK);
    assert_memory_equal(bo_sim_image(sim), "\x07\xFF\x07", 3);
}

static void programming_again_cures_weak_bits_where_the_chip_allows(void **state)
{
    for (int stays_weak = 0; stays_weak < 2; stays_weak++) {
        remake((struct bo_sim_config){.weak_until_erase = stays_weak});
        tear_program(sim, 0, 0xFC, 1, BO_TEAR_UNSTABLE, 0, 1);
        put_all(sim, 0, 0xFE, 1);
        assert_int_equal(sim_peek(sim, 0).weak, stays_weak ? 3 : 2);
        put_all(sim, 0, 0xFC, 1);
        assert_int_equal(readings(0, 0xFC), stays_weak ? SAW_BLANK | SAW_VALUE | SAW_OTHER : SAW_VALUE);
        wipe(sim, 0);
        assert_int_equal(readings(0, 0xFC), SAW_BLANK);
    }
}

static void mapped_shows_one_draw_for_each_boot(void **state)
{
    uint32_t landed = 0;
    remake((struct bo_sim_config){0});
    tear_program(sim, 9, 0xFE, 1, BO_TEAR_UNSTABLE, 0, 1);
    for (int boot = 0; boot < 100; boot++) {
        bo_sim_power_on(sim);
        const uint8_t shown = bo_sim_flash(sim)->mapped[9];
        assert_int_equal(readings(9, 0xFE), SAW_BLANK | SAW_VALUE);
        assert_int_equal(bo_sim_flash(sim)->mapped[9], shown);
        landed += shown == 0xFE;
    }
    assert_in_range(landed, 30, 70);
}

static void ecc_faults_on_torn_units_alone(void **state)
{
    uint8_t buf[PAGE];
    remake((struct bo_sim_config){.write_unit = 8, .ecc = true});
    assert_null(bo_sim_flash(sim)->mapped);
    tear_program(sim, 0, 0x55, 24, BO_TEAR_PREFIX, 11, 0);
    assert_int_equal(readings(7, 0x55), SAW_VALUE);
    assert_int_equal(readings(15, 0x55), SAW_ECC);
    assert_int_equal(readings(16, 0x55), SAW_BLANK);
    assert_int_equal(get(sim, 0, buf, PAGE), BO_ECC);
    wipe(sim, 0);
    tear_program(sim, 0, 0x55, 24, BO_TEAR_PREFIX, 8, 0);
    assert_int_equal(get(sim, 0, buf, PAGE), BO_OK);

    put_all(sim, PAGE, 0x55, PAGE);
    tear_erase(sim, BO_TEAR_PREFIX, 11, 0);
    assert_int_equal(readings(PAGE + 7, 0x55), SAW_BLANK);
    assert_int_equal(readings(PAGE + 8, 0x55), SAW_ECC);
    assert_int_equal(readings(PAGE + 16, 0x55), SAW_VALUE);
}

static void an_unstable_ecc_unit_reads_three_ways(void **state)
{
    remake((struct bo_sim_config){.write_unit = 8, .ecc = true, .max_writes = 1});
    tear_program(sim, 0, 0x55, 16, BO_TEAR_UNSTABLE, 3, 0);
    tear_program(sim, 16, 0x55, 16, BO_TEAR_UNSTABLE, 3, 0);
    assert_int_equal(readings(0, 0x55), SAW_BLANK | SAW_VALUE | SAW_ECC);
    assert_int_equal(readings(7, 0x55), SAW_BLANK | SAW_VALUE | SAW_ECC);
    assert_int_equal(put_all(sim, 0, 0x55, 8), BO_OK);
    assert_int_equal(readings(0, 0x55), SAW_VALUE);
    assert_int_equal(put_all(sim, 16, 0x66, 8), BO_OK);
    assert_int_equal(readings(16, 0x66), SAW_ECC);

    tear_erase(sim, BO_TEAR_UNSTABLE, 0, 0);
    assert_true(readings(PAGE, 0x55) & SAW_BLANK);
    put_all(sim, PAGE, 0x55, 8);
    assert_int_equal(readings(PAGE, 0x55), SAW_VALUE | SAW_ECC);
}

static void pages_wear_out_only_past_their_endurance(void **state)
{
    static const uint8_t zeros[PAGE];
    uint8_t blank[PAGE];
    memset(blank, 0xFF, PAGE);
    for (int wears_out = 0; wears_out < 2; wears_out++) {
        uint32_t bad_erases = 0;
        uint32_t bad_programs = 0;
        remake((struct bo_sim_config){.endurance = 50, .wear_out = wears_out});
        for (uint32_t erases = 1; erases <= 100; erases++) {
            assert_int_equal(wipe(sim, PAGE), BO_OK);
            bad_erases += memcmp(bo_sim_image(sim) + PAGE, blank, PAGE) != 0;
            assert_int_equal(put(sim, PAGE, zeros, PAGE), BO_OK);
            bad_programs += memcmp(bo_sim_image(sim) + PAGE, zeros, PAGE) != 0;
            assert_true(erases > 50 || bad_erases + bad_programs == 0);
        }
        assert_int_equal(bad_erases > 30, wears_out);
        assert_int_equal(bad_programs > 30, wears_out);
        assert_int_equal(bo_sim_wear(sim, 1), 100);
    }
}

static void bits_rot(void **state)
{
    remake((struct bo_sim_config){0});
    assert_int_equal(bo_sim_flip(sim, 3, 0x81), BO_OK);
    assert_int_equal(readings(3, 0x7E), SAW_VALUE);
    assert_int_equal(bo_sim_flip(sim, SIZE, 1), BO_INVALID);
    remake((struct bo_sim_config){.write_unit = 8, .ecc = true});
    bo_sim_flip(sim, 3, 1);
    assert_int_equal(readings(0, 0), SAW_ECC);
}

static void a_dump_loads(void **state)
{
    static const uint8_t large[SIZE + 1];
    remake((struct bo_sim_config){.write_unit = 4, .max_writes = 1});
    put_all(sim, PAGE, 0, 4);
    assert_int_equal(bo_sim_load(sim, large, sizeof large), BO_INVALID);
    assert_int_equal(bo_sim_load(sim, "\xFF\xFF\xFF\xFFx", 5), BO_OK);
    assert_memory_equal(bo_sim_image(sim) + 4, "x\xFF", 2);
    assert_int_equal(readings(PAGE, 0), SAW_BLANK);
    assert_int_equal(put_all(sim, 0, 0, 4), BO_OK);
    assert_int_equal(put_all(sim, 4, 0, 4), BO_INVALID);
}

static void impossible_chips_are_refused(void **state)
{
    static const struct bo_page_run runs[] = {{2, 24}, {0, 64}, {UINT32_MAX, UINT32_MAX}};
    const struct bo_sim_config configs[] = {
        {0},
        {runs, 1, .write_unit = 3},
        {runs, 1, .write_unit = 16},
        {runs, 1, .write_unit = 4, .burst = 6},
        {runs, 2, .write_unit = 1},
        {runs + 2, 1, .write_unit = 1},
    };
    for (size_t i = 0; i < sizeof configs / sizeof *configs; i++)
        assert_null(bo_sim_create(&configs[i]));
    assert_null(bo_sim_create_chip("nrf52", 4));
    assert_null(bo_sim_create_chip("nrf52840", 0));
}

static void profiles_have_their_geometry(void **state)
{
    static const struct {
        const char *name;
        uint32_t six_pages, unit, burst, max_writes, erased;
        bool ecc;
    } chips[] = {
        {"nRF52840", 6 << 12, 4, 4, 2, 0xFF, false},    {"stm32f407", 256 << 10, 4, 4, 0, 0xFF, false},
        {"stm32l476", 6 << 11, 8, 8, 1, 0xFF, true},    {"stm32g071", 6 << 11, 8, 8, 1, 0xFF, true},
        {"stm32h743", 6 << 17, 32, 32, 1, 0xFF, true},  {"stm32l073", 6 << 7, 4, 4, 1, 0x00, true},
        {"w25q128jv", 6 << 12, 1, 256, 0, 0xFF, false},
    };
    assert_int_equal(sim_chip_count, sizeof chips / sizeof *chips);
    for (size_t i = 0; i < sim_chip_count; i++) {
        struct bo_sim *chip = bo_sim_create_chip(chips[i].name, 6);
        const struct bo_flash *flash = bo_sim_flash(chip);
        assert_int_equal(bo_sim_size(chip), chips[i].six_pages);
        assert_int_equal(flash->write_unit, chips[i].unit);
        assert_int_equal(flash->burst, chips[i].burst);
        assert_int_equal(flash->max_writes, chips[i].max_writes);
        assert_int_equal(flash->erased_value, chips[i].erased);
        assert_int_equal(!flash->mapped, chips[i].ecc);
        bo_sim_destroy(chip);
    }
}

static void mixed_pages_erase_by_their_own_size(void **state)
{
    sim = bo_sim_create_chip("stm32f407", 6);
    put_all(sim, (128 << 10) - 4, 0, 8);
    assert_int_equal(wipe(sim, 80 << 10), BO_INVALID);
    assert_int_equal(wipe(sim, 64 << 10), BO_OK);
    assert_memory_equal(bo_sim_image(sim) + (128 << 10) - 1, "\xFF", 2);
    assert_int_equal(bo_sim_counters(sim)->erased_bytes, 64 << 10);
    assert_int_equal(bo_sim_wear(sim, 4), 1);
}

static void unaligned_programs_touch_only_their_bytes(void **state)
{
    static const char text[] = "abcdefghijklmnopqrstuvwxyz";
    for (uint32_t pick = 0; pick < 2 * 9 * sizeof text; pick++) {
        const uint32_t addr = pick / 2 % 9;
        const uint32_t len = pick / 18;
        uint8_t expected[SIZE];
        remake((struct bo_sim_config){.write_unit = 8, .max_writes = 1, .erases_to_zero = pick % 2});
        memset(expected, pick % 2 ? 0x00 : 0xFF, SIZE);
        memcpy(expected + addr, text, len);
        assert_int_equal(bo_program_unaligned(bo_sim_flash(sim), addr, text, len), BO_OK);
        assert_memory_equal(bo_sim_image(sim), expected, SIZE);
        assert_in_range(bo_sim_counters(sim)->programs, len > 0, 3);
    }
    assert_int_equal(bo_program_unaligned(bo_sim_flash(sim), 9, text, 1), BO_INVALID);
}

#define TEST(name) cmocka_unit_test_teardown(name, destroy)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(programs_only_clear_bits),
        TEST(broken_rules_change_nothing),
        TEST(zeros_may_go_over_a_written_unit),
        TEST(a_unit_left_looking_blank_is_not_counted),
        TEST(a_cut_stops_everything_until_the_power_returns),
        TEST(an_error_leaves_the_power_on),
        TEST(programming_again_cures_weak_bits_where_the_chip_allows),
        TEST(mapped_shows_one_draw_for_each_boot),
        TEST(ecc_faults_on_torn_units_alone),
        TEST(an_unstable_ecc_unit_reads_three_ways),
        TEST(pages_wear_out_only_past_their_endurance),
        TEST(bits_rot),
        TEST(a_dump_loads),
        TEST(impossible_chips_are_refused),
        TEST(profiles_have_their_geometry),
        TEST(mixed_pages_erase_by_their_own_size),
        TEST(unaligned_programs_touch_only_their_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
