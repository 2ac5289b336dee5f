#include "harness/plugin/tests/fixture.h"

#include <sys/resource.h>
#include <unistd.h>

struct seen {
    uintptr_t times_made, first_block, first_random;
};

static struct seen look(uint32_t step)
{
    struct seen seen;
    uint32_t length = 0;
    plugin->adapter.get(step, &seen, sizeof seen, &length);
    return seen;
}

static void make_steps(uint32_t from, uint32_t to)
{
    for (uint32_t n = from; n < to; n++)
        succeed(plugin->adapter.step, n);
}

static void test_a_reset_restores_every_kind_of_ram(void **state)
{
    open_plugin(PLUGIN("memory"));
    reboot();
    struct seen first = look(0);
    struct rng rng = {1};
    for (int boot = 0; boot < 1000; boot++) {
        uint32_t from = (uint32_t)rng_below(&rng, 100), count = (uint32_t)rng_below(&rng, 8);
        make_steps(from, from + count);
        succeed(plugin->adapter.holds, count);
        reboot();
        succeed(plugin->adapter.holds, 0);
        struct seen seen = look(from);
        assert_memory_equal(&seen, &first, sizeof seen);
    }
}

static void test_an_image_brings_back_a_moment(void **state)
{
    open_plugin(PLUGIN("memory"));
    struct ram_image *image = NULL;
    for (uint32_t steps = 1; steps < 20; steps += 6) {
        reboot();
        make_steps(0, steps);
        image = ram_save(image);
        for (int round = 0; round < 300; round++) {
            make_steps(steps, steps + 2);
            ram_restore(image);
            succeed(plugin->adapter.holds, steps);
            assert_int_equal(look(steps - 1).times_made, 1);
            assert_int_equal(look(steps).times_made, 0);
        }
    }
    ram_image_free(image);
}

static void test_a_store_opens_fresh_after_another(void **state)
{
    for (int round = 0; round < 3; round++) {
        open_plugin(PLUGIN("memory"));
        succeed(NULL, 0);
        succeed(plugin->adapter.holds, 0);
        make_steps(0, 3);
        open_plugin(PLUGIN("tricks"));
        succeed(NULL, 0);
        succeed(plugin->adapter.holds, 0);
        make_steps(0, 3);
    }
}

static long peak_kib(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void test_leaked_blocks_are_reclaimed(void **state)
{
    option = (struct store_option){.name = "trick", .value = "leak"};
    open_plugin(PLUGIN("tricks"));
    long before = peak_kib();
    for (uint32_t boot = 0; boot < 3000; boot++) {
        reboot();
        make_steps(0, boot % 100 == 0 ? 20 : 1);
    }
    assert_in_range(peak_kib() - before, 0, 20000);
}

static void test_a_cxx_store_is_reset_too(void **state)
{
    if (access(PLUGIN("containers"), R_OK) != 0)
        skip();
    open_plugin(PLUGIN("containers"));
    long before = peak_kib();
    for (int boot = 0; boot < 2000; boot++) {
        store_log_clear();
        reboot();
        assert_string_equal(store_log_news(), "boot 3\n");
        succeed(plugin->adapter.holds, 0);
        make_steps(0, 5);
        succeed(plugin->adapter.holds, 5);
        if (boot % 1000 == 0) {
            assert_int_equal(guarded(plugin->adapter.step, UINT32_MAX), GUARD_CRASH);
            assert_string_equal(guard_fault()->function, "step");
            assert_contains(store_log_news(), "out of steps");
            open_plugin(PLUGIN("memory"));
            open_plugin(PLUGIN("containers"));
        }
    }
    assert_in_range(peak_kib() - before, 0, 20000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLUGIN_TEST(test_leaked_blocks_are_reclaimed),
        PLUGIN_TEST(test_a_reset_restores_every_kind_of_ram),
        PLUGIN_TEST(test_an_image_brings_back_a_moment),
        PLUGIN_TEST(test_a_store_opens_fresh_after_another),
        PLUGIN_TEST(test_a_cxx_store_is_reset_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
