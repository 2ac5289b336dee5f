#include "harness/plugin/tests/fixture.h"

#include "harness/base/file.h"
#include "harness/plugin/elf_file.h"

#include <unistd.h>

static const char scratch[] = PLUGIN("scratch copy");

static void assert_refused(const char *path, const char *place, const char *cause)
{
    assert_false(try_open(path));
    assert_int_equal(error.status, EXIT_BAD_INPUT);
    assert_contains(error.text, place);
    assert_contains(error.text, cause);
}

static void test_a_flawed_plugin_is_refused_with_the_cause(void **state)
{
    static const char *const flaws[][2] = {
        {PLUGIN("absent"), "No such file"},
        {BROWNOUT_BUILD_DIR, "it is a folder"},
        {BROWNOUT_SOURCE_DIR "/CMakeLists.txt", "not a shared object"},
        {PLUGIN("flawed_misnamed"), "the symbol `brownout_adapter` is missing"},
        {PLUGIN("flawed_unresolved"), "undefined symbol: board_init"},
        {PLUGIN("flawed_abi_0"), "unknown ABI 0"},
        {PLUGIN("flawed_abi_2"), "unknown ABI 2 in `brownout_adapter`"},
        {PLUGIN("flawed_extras_abi_9"), "unknown ABI 9 in `brownout_extras`"},
        {PLUGIN("flawed_model_4"), "unknown model 4"},
        {PLUGIN("flawed_model_1"), "missing `set` and `get`, which the map model requires"},
        {PLUGIN("flawed_dies_loading"), "while starting up, in start_board: called exit(4)"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(flaws); i++)
        assert_refused(flaws[i / 2][0], "s.yaml:3:9: ", flaws[i / 2][1]);
    open_plugin(PLUGIN("flawed_none"));
    assert_string_equal(plugin->name, "flawed_none");
}

static void test_a_damaged_file_is_read_safely(void **state)
{
    struct text bytes = {0};
    assert_true(file_read(PLUGIN("flawed_none"), 1 << 24, &bytes, &error));
    assert_true(file_write(scratch, bytes.data, 3000, &error));
    assert_refused(scratch, "scratch copy.so", "cut short");

    struct rng rng = {7};
    for (int round = 0; round < 300; round++) {
        size_t reach = rng_below(&rng, 2500); /* the section headers stand at the end */
        bytes.data[bytes.length - 1 - reach] = (char)rng_next(&rng);
        assert_true(file_write(scratch, bytes.data, bytes.length, &error));
        struct elf_file file;
        assert_null(elf_file_open(&file, scratch));
        assert_null(elf_file_needs(&file, "libnothing"));
        assert_false(elf_file_defines(&file, "no such name"));
        elf_file_close(&file);
    }
    unlink(scratch);
    text_free(&bytes);
}

static void set_option(const char *name, const char *value, const char *spelling)
{
    option = (struct store_option){name, value, spelling, {"s.yaml", 4, 13}, {"s.yaml", 4, 20}};
}

static void test_options_reach_the_store_in_its_own_spelling(void **state)
{
    static const char *const cases[][4] = {
        {"cache", "Key-Pointer", "Key-Pointer", "key-pointer"},
        {"cache", "false", "off", "off"},
        {"overwrite", "true", "yes", "true"},
        {"slots", "4096", "0x1000", "4096"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_option(cases[i][0], cases[i][1], cases[i][2]);
        open_plugin(PLUGIN("flawed_none"));
        assert_string_equal(plugin->host->option(cases[i][0]), cases[i][3]);
        assert_null(plugin->host->option("other"));
    }
}

static void test_a_bad_option_is_refused_at_its_place(void **state)
{
    static const char *const cases[][4] = {
        {"cahce", "off", "s.yaml:4:13: ", "'cache'"},
        {"cache", "keypointer", "s.yaml:4:20: ", "'key-pointer'"},
        {"overwrite", "sometimes", "s.yaml:4:20: ", "true"},
        {"slots", "-1", "s.yaml:4:20: ", "whole number"},
        {"slots", "4294967296", "s.yaml:4:20: ", "whole number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_option(cases[i][0], cases[i][1], cases[i][1]);
        assert_refused(PLUGIN("flawed_none"), cases[i][2], cases[i][3]);
    }
}

static void test_the_hash_tells_plugins_apart(void **state)
{
    open_plugin(PLUGIN("tricks"));
    uint64_t hash = plugin->hash;
    open_plugin(PLUGIN("flawed_none"));
    assert_int_not_equal(plugin->hash, hash);
    open_plugin(PLUGIN("../tests/tricks"));
    assert_int_equal(plugin->hash, hash);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLUGIN_TEST(test_a_flawed_plugin_is_refused_with_the_cause),
        PLUGIN_TEST(test_a_damaged_file_is_read_safely),
        PLUGIN_TEST(test_options_reach_the_store_in_its_own_spelling),
        PLUGIN_TEST(test_a_bad_option_is_refused_at_its_place),
        PLUGIN_TEST(test_the_hash_tells_plugins_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
