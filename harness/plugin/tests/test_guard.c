#include "harness/plugin/tests/fixture.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static uint32_t reads, reads_finished, most_reads;

static int read_blank(void *context, uint32_t address, void *buffer, uint32_t length)
{
    if (++reads == most_reads)
        guard_reject(GUARD_HANG, "too many reads");
    memset(buffer, 0xFF, length);
    reads_finished++;
    return BO_OK;
}

static int cut_power(void *context, uint32_t address, const void *bytes, uint32_t length)
{
    guard_leave(5);
}

static const struct bo_flash flash = {.read = read_blank, .program = cut_power};

static void open_tricks(const char *trick)
{
    option = (struct store_option){.name = "trick", .value = trick};
    open_plugin(PLUGIN("tricks"));
    guard_calibrate();
}

static int perform(const char *trick)
{
    /* The store sees the value's text through a pointer, so the option can change in place. */
    strcpy((char *)option.value, trick); /* NOLINT(clang-analyzer-security.insecureAPI.strcpy) */
    reboot();
    return guarded(plugin->adapter.step, 0);
}

static char trick[32];

static void assert_blamed(const char *function)
{
    const char *blamed = guard_fault()->function;
    if (strcspn(blamed, " ") != strlen(function) || strncmp(blamed, function, strlen(function)) != 0)
        fail_msg("blamed \"%s\", not %s", blamed, function);
}

static void test_each_crash_costs_one_run_and_names_its_cause(void **state)
{
    static const char *const crashes[][2] = {
        {"null_pointer", "segmentation fault (null pointer)"},
        {"null_copy", "segmentation fault (null pointer)"},
        {"null_call", "call through a null pointer"},
        {"divide", "division by zero"},
        {"recurse", "stack overflow"},
        {"smash", "overran a buffer on its stack"},
        {"call_abort", "called abort()"},
        {"call_assert", "assertion `zero == 1` failed at tricks.c:"},
        {"call_exit", "called exit(0)"},
        {"call_raw_exit", "called exit(7)"},
        {"call_fail", "called fail(\"no \"head\" ?[31m\")"},
        {"free_twice", "freed a heap block twice"},
    };
    open_tricks(trick);
    for (size_t i = 0; i < 3 * COUNT_OF(crashes); i++) {
        const char *const *crash = crashes[i % COUNT_OF(crashes)];
        assert_int_equal(perform(crash[0]), GUARD_CRASH);
        assert_contains(guard_fault()->what, crash[1]);
        assert_blamed(crash[0]);
        assert_int_equal(perform("none"), GUARD_RETURNED);
    }
}

static void test_each_hang_costs_one_run_and_names_its_loop(void **state)
{
    static const char *const hangs[] = {"spin", "spin_printing", "spin_asleep", "block"};
    open_tricks(trick);
    for (size_t i = 0; i < 2 * COUNT_OF(hangs); i++) {
        assert_int_equal(perform(hangs[i % COUNT_OF(hangs)]), GUARD_HANG);
        assert_blamed(hangs[i % COUNT_OF(hangs)]);
        assert_true(strlen(store_log_news()) <= 4096);
        assert_int_equal(perform("none"), GUARD_RETURNED);
    }
}

static void test_a_known_loop_is_cut_short_and_never_inside_the_flash(void **state)
{
    open_tricks(trick);
    plugin_set_flash(plugin, &flash);
    uint32_t reads_of[11];
    for (size_t i = 0; i < COUNT_OF(reads_of); i++) {
        reads = reads_finished = most_reads = 0;
        assert_int_equal(perform("spin_reading"), GUARD_HANG);
        assert_blamed("spin_reading");
        assert_int_equal(reads, reads_finished);
        reads_of[i] = reads;
    }
    assert_true(reads_of[10] < reads_of[0] / 3);
}

static void test_a_slow_call_is_no_hang_even_after_one(void **state)
{
    open_tricks(trick);
    assert_int_equal(perform("spin"), GUARD_HANG);
    assert_int_equal(perform("slow"), GUARD_RETURNED);
}

static void make_ten_steps(void *context)
{
    for (uint32_t n = 0; n < 10; n++) {
        guard_kick();
        plugin->adapter.step(n);
    }
}

static void test_the_budget_is_for_each_call(void **state)
{
    open_tricks("slow");
    reboot();
    assert_int_equal(guard_run(make_ten_steps, NULL), GUARD_RETURNED);
}

static void test_a_child_is_guarded_and_a_stop_is_no_hang(void **state)
{
    open_tricks(trick);
    assert_int_equal(perform("none"), GUARD_RETURNED);
    fflush(NULL);
    pid_t child = fork();
    if (child == 0)
        _exit(perform("stop") == GUARD_RETURNED && perform("spin") == GUARD_HANG ? 0 : 1);
    int status = 0;
    assert_int_equal(waitpid(child, &status, WUNTRACED), child);
    assert_true(WIFSTOPPED(status));
    for (int i = 0; i < 5; i++)
        usleep(100000);
    kill(child, SIGCONT);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void test_the_flash_can_end_a_run(void **state)
{
    open_tricks(trick);
    plugin_set_flash(plugin, &flash);
    reads = 0;
    most_reads = 1000;
    assert_int_equal(perform("none"), 5);
    assert_int_equal(perform("spin_reading"), GUARD_HANG);
    assert_string_equal(guard_fault()->what, "too many reads");
    assert_blamed("spin_reading");
}

static void test_output_goes_to_the_log(void **state)
{
    open_tricks(trick);
    assert_int_equal(perform("chatter"), GUARD_RETURNED);
    assert_string_equal(store_log_news(), "by puts\nby stderr\nby write\nby dprintf\nby log 5\n");
    char line[7];
    store_log_last_line(line, sizeof line);
    assert_string_equal(line, "by log");
    store_log_clear();
    assert_string_equal(store_log_news(), "");
}

int main(void)
{
    setenv("BROWNOUT_HANG_SECONDS", "0.2", 1);
    const struct CMUnitTest tests[] = {
        PLUGIN_TEST(test_each_crash_costs_one_run_and_names_its_cause),
        PLUGIN_TEST(test_each_hang_costs_one_run_and_names_its_loop),
        PLUGIN_TEST(test_a_known_loop_is_cut_short_and_never_inside_the_flash),
        PLUGIN_TEST(test_a_slow_call_is_no_hang_even_after_one),
        PLUGIN_TEST(test_the_budget_is_for_each_call),
        PLUGIN_TEST(test_a_child_is_guarded_and_a_stop_is_no_hang),
        PLUGIN_TEST(test_the_flash_can_end_a_run),
        PLUGIN_TEST(test_output_goes_to_the_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
