/* Each tear's images against its definition, on chips that erase to ones and to zeros. */
#include "simflash/tests/fixture.h"

/* The program under test starts and ends in the middle of a burst, and crosses a page boundary. */
enum { BURST = 16, START = 52, LEN = 40, BITS = 0x6D, SEEDS = 40 };

static struct bo_sim *sim;
static uint8_t erased;

static int set_up(void **state)
{
    erased = *state ? 0x00 : 0xFF;
    sim = make((struct bo_sim_config){.write_unit = 4, .burst = BURST, .erases_to_zero = !erased});
    return 0;
}

static int tear_down(void **state)
{
    bo_sim_destroy(sim);
    return 0;
}

static uint8_t programmed(uint32_t addr)
{
    return sim_peek(sim, addr).value ^ erased;
}

static void cut_program(enum bo_tear tear, uint32_t k, uint64_t seed)
{
    sim_reset(sim);
    tear_program(sim, START, BITS ^ erased, LEN, tear, k, seed);
}

/* Cuts the erase of the middle page of a chip that is full of BITS. */
static void cut_erase(enum bo_tear tear, uint32_t k, uint64_t seed)
{
    sim_reset(sim);
    put_all(sim, 0, BITS ^ erased, SIZE);
    tear_erase(sim, tear, k, seed);
}

static void assert_bits(uint32_t start, uint32_t end, uint8_t bits)
{
    for (uint32_t addr = start; addr < end; addr++) {
        assert_int_equal(programmed(addr), bits);
        assert_int_equal(sim_peek(sim, addr).weak, 0);
    }
}

static void assert_some_bits(uint32_t addr)
{
    assert_int_equal(programmed(addr) & ~BITS, 0);
    assert_int_not_equal(programmed(addr), 0);
    assert_int_not_equal(programmed(addr), BITS);
}

static uint32_t count_bits(uint32_t start, uint32_t end)
{
    uint32_t count = 0;
    for (uint32_t addr = start; addr < end; addr++) {
        assert_int_equal(programmed(addr) & ~BITS, 0);
        count += (uint32_t)__builtin_popcount(programmed(addr));
    }
    return count;
}

static uint32_t burst_start(uint32_t k)
{
    return k < 12 ? START : (START + k) / BURST * BURST;
}

static uint32_t burst_end(uint32_t k)
{
    return k >= 28 ? START + LEN : (START + k) / BURST * BURST + BURST;
}

static void whole_leaves_nothing(void **state)
{
    cut_program(BO_TEAR_WHOLE, 9, 1);
    assert_bits(0, SIZE, 0);
    cut_erase(BO_TEAR_WHOLE, 9, 1);
    assert_bits(0, SIZE, BITS);
    assert_int_equal(bo_sim_wear(sim, 1), 0);
}

static void prefix_leaves_the_first_bytes(void **state)
{
    for (uint32_t k = 0; k < LEN; k++) {
        cut_program(BO_TEAR_PREFIX, k, k);
        assert_bits(0, START, 0);
        assert_bits(START, START + k, BITS);
        assert_bits(START + k, SIZE, 0);
    }
    for (uint32_t k = 0; k < PAGE; k++) {
        cut_erase(BO_TEAR_PREFIX, k, k);
        assert_bits(0, PAGE, BITS);
        assert_bits(PAGE, PAGE + k, 0);
        assert_bits(PAGE + k, SIZE, BITS);
        assert_int_equal(bo_sim_wear(sim, 1), k > 0);
    }
}

static void bits_adds_part_of_one_byte(void **state)
{
    for (uint32_t k = 0; k < LEN; k++) {
        cut_program(BO_TEAR_BITS, k, k);
        assert_bits(START, START + k, BITS);
        assert_some_bits(START + k);
        assert_bits(START + k + 1, SIZE, 0);
    }
    for (uint32_t k = 0; k < PAGE; k++) {
        cut_erase(BO_TEAR_BITS, k, k);
        assert_bits(PAGE, PAGE + k, 0);
        assert_some_bits(PAGE + k);
        assert_bits(PAGE + k + 1, SIZE, BITS);
    }
}

static void reverse_works_from_the_far_end(void **state)
{
    for (uint32_t k = 0; k < LEN; k++) {
        const uint32_t filled = burst_end(k) - (START + k - burst_start(k));
        cut_program(BO_TEAR_REVERSE, k, k);
        assert_bits(START, burst_start(k), BITS);
        assert_bits(burst_start(k), filled, 0);
        assert_bits(filled, burst_end(k), BITS);
        assert_bits(burst_end(k), SIZE, 0);
    }
    for (uint32_t k = 0; k < PAGE; k++) {
        cut_erase(BO_TEAR_REVERSE, k, k);
        assert_bits(0, 2 * PAGE - k, BITS);
        assert_bits(2 * PAGE - k, 2 * PAGE, 0);
        assert_bits(2 * PAGE, SIZE, BITS);
    }
}

static void scatter_lands_more_bits_as_k_grows(void **state)
{
    for (uint32_t k = 0; k < LEN; k++) {
        const uint32_t len = burst_end(k) - burst_start(k);
        uint32_t landed = 0;
        for (uint32_t seed = 0; seed < SEEDS; seed++) {
            cut_program(BO_TEAR_SCATTER, k, seed);
            assert_bits(START, burst_start(k), BITS);
            assert_bits(burst_end(k), SIZE, 0);
            landed += count_bits(burst_start(k), burst_end(k));
        }
        const float chance = (float)(START + k - burst_start(k) + 1) / (float)(len + 1);
        assert_float_equal((float)landed / (float)(SEEDS * len * 5), chance, 0.04);
    }
    for (uint32_t k = 0; k < PAGE; k++) {
        uint32_t left = 0;
        for (uint32_t seed = 0; seed < SEEDS; seed++) {
            cut_erase(BO_TEAR_SCATTER, k, seed);
            left += count_bits(PAGE, 2 * PAGE);
        }
        assert_bits(0, PAGE, BITS);
        assert_bits(2 * PAGE, SIZE, BITS);
        assert_float_equal(1 - (float)left / (SEEDS * PAGE * 5), (float)k / PAGE, 0.02);
    }
}

static void zeroing_programs_from_either_end(void **state)
{
    uint32_t from_start = 0;
    for (uint32_t k = 1; k < PAGE; k++) {
        cut_erase(BO_TEAR_ZEROING, k, 7);
        const uint32_t start = programmed(PAGE) == 0xFF ? PAGE : 2 * PAGE - k;
        assert_bits(0, start, BITS);
        assert_bits(start, start + k, 0xFF);
        assert_bits(start + k, SIZE, BITS);
        from_start += start == PAGE;
    }
    assert_in_range(from_start, PAGE / 4, PAGE * 3 / 4);
    cut_program(BO_TEAR_ZEROING, 9, 1);
    assert_bits(0, SIZE, 0);
}

static void unstable_leaves_one_weak_byte(void **state)
{
    for (uint32_t k = 0; k < LEN; k++) {
        cut_program(BO_TEAR_UNSTABLE, k, k);
        assert_bits(START, START + k, BITS);
        assert_int_equal(sim_peek(sim, START + k).weak, BITS);
        assert_bits(START + k + 1, SIZE, 0);
    }
    uint32_t none = 0;
    uint32_t all = 0;
    for (int i = 0; i < 800; i++) {
        uint8_t byte;
        assert_int_equal(get(sim, START + LEN - 1, &byte, 1), BO_OK);
        assert_int_equal((byte ^ erased) & ~BITS, 0);
        none += byte == erased;
        all += byte == (BITS ^ erased);
    }
    assert_in_range(none, 250, 350);
    assert_in_range(all, 250, 350);
}

static void an_unstable_erase_looks_blank_and_spoils_data(void **state)
{
    uint32_t looked_blank = 0;
    for (uint32_t k = 0; k < PAGE; k++) {
        uint8_t blank[PAGE];
        uint8_t data[PAGE];
        uint8_t found[PAGE];
        cut_erase(BO_TEAR_UNSTABLE, k, 3);
        assert_bits(0, PAGE, BITS);
        assert_bits(2 * PAGE, SIZE, BITS);
        assert_int_equal(count_bits(PAGE, 2 * PAGE), 0);
        get(sim, PAGE, found, PAGE);
        looked_blank += memcmp(found, memset(blank, erased, PAGE), PAGE) == 0;

        const uint8_t weak = sim_peek(sim, PAGE + k).weak;
        put(sim, PAGE, memset(data, (uint8_t)~weak ^ erased, PAGE), PAGE);
        bool spoilt = false;
        for (int i = 0; i < 30; i++)
            spoilt |= get(sim, PAGE, found, PAGE) == BO_OK && found[k] != data[k];
        assert_true(spoilt);

        wipe(sim, PAGE);
        assert_bits(PAGE, 2 * PAGE, 0);
    }
    assert_in_range(looked_blank, PAGE * 3 / 4, PAGE);
}

/* The figure pins the random bits: recorded cut IDs must give the same image in every release. */
static void a_seed_fixes_the_image(void **state)
{
    uint64_t all = 0;
    for (uint32_t tear = 0; tear < SIM_TEAR_COUNT; tear++) {
        cut_program((enum bo_tear)tear, 21, 5);
        all = random_at(all, contents(sim));
        cut_erase((enum bo_tear)tear, 21, 5);
        all = random_at(all, contents(sim));
    }
    assert_int_equal(all, erased ? 0x107254b61d0af7de : 0xb57344035887e874);

    cut_erase(BO_TEAR_SCATTER, 21, 5);
    const uint64_t first = contents(sim);
    cut_erase(BO_TEAR_SCATTER, 21, 6);
    assert_int_not_equal(contents(sim), first);
}

#define ON_BOTH(test)                                                                                  \
    cmocka_unit_test_setup_teardown(test, set_up, tear_down),                                          \
        cmocka_unit_test_prestate_setup_teardown(test, set_up, tear_down, &erased)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_BOTH(whole_leaves_nothing),
        ON_BOTH(prefix_leaves_the_first_bytes),
        ON_BOTH(bits_adds_part_of_one_byte),
        ON_BOTH(reverse_works_from_the_far_end),
        ON_BOTH(scatter_lands_more_bits_as_k_grows),
        ON_BOTH(zeroing_programs_from_either_end),
        ON_BOTH(unstable_leaves_one_weak_byte),
        ON_BOTH(an_unstable_erase_looks_blank_and_spoils_data),
        ON_BOTH(a_seed_fixes_the_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
