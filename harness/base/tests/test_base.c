#include "harness/base/file.h"
#include "harness/base/hash.h"
#include "harness/base/names.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void expect_text(struct text *text, const char *wanted)
{
    assert_string_equal(text_string(text), wanted);
    text_free(text);
}

static void rng_is_splitmix64(void **state)
{
    struct rng rng = {0};
    assert_int_equal(rng_next(&rng), UINT64_C(0xE220A8397B1DCDAF));
    assert_int_equal(rng_next(&rng), UINT64_C(0x6E789E6AA1B965F4));
}

static void rng_below_scales_the_next_number(void **state)
{
    struct rng rng = {0};
    assert_int_equal(rng_below(&rng, UINT64_MAX), UINT64_C(0xE220A8397B1DCDAE));
    assert_int_equal(rng_below(&rng, 256), 0x6E);
    assert_int_equal(rng_below(&rng, 1), 0);
}

static void hashes_see_boundaries_and_every_byte(void **state)
{
    assert_int_not_equal(hash_string(hash_string(HASH_START, "ab"), "c"),
                         hash_string(hash_string(HASH_START, "a"), "bc"));
    assert_int_not_equal(hash_string(HASH_START, ""), hash_string(HASH_START, NULL));
    uint8_t bytes[21] = {0};
    uint64_t blank = hash_bytes(HASH_START, bytes, sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = 0x80;
        assert_int_not_equal(hash_bytes(HASH_START, bytes, sizeof bytes), blank);
        bytes[i] = 0;
    }
}

static void text_stays_text_when_quoted(void **state)
{
    struct text text = {0};
    text_add_json(&text, "a\"\\\n\x01\xC3\xA9\xFF\xE2\x80\xA8\xED\xA0\x80");
    expect_text(&text, "\"a\\\"\\\\\\n\\u0001\xC3\xA9\\ufffd\\u2028\\ufffd\\ufffd\\ufffd\"");
    text_add_shell(&text, "flash.pages=8");
    text_add_shell(&text, "");
    text_add_shell(&text, "it's `x`");
    expect_text(&text, "flash.pages=8'''it'\\''s `x`'");
}

static void counts_and_sizes_read_well(void **state)
{
    struct text text = {0};
    text_add_count(&text, 1234567);
    expect_text(&text, "1,234,567");
    text_add_size(&text, 128 << 10);
    expect_text(&text, "128 KiB");
    text_add_size(&text, 1025);
    expect_text(&text, "1,025 B");
}

static void a_slip_gets_the_nearest_name(void **state)
{
    static const char *const names[] = {"pages", "page_size", "endurance", "ecc", NULL};
    assert_string_equal(name_nearest(names, "Page-Size"), "page_size");
    assert_string_equal(name_nearest(names, "pgaes"), "pages");
    assert_string_equal(name_nearest(names, "endurance_cycles"), "endurance");
    struct error error;
    assert_false(error_unknown(&error, (struct position){"a.yaml", 3, 4}, "key", "colour", names));
    assert_string_equal(
        error.text, "a.yaml:3:4: unknown key 'colour'; expected pages, page_size, endurance or ecc");
    assert_int_equal(error.status, EXIT_BAD_INPUT);
}

static void arena_blocks_are_zeroed_and_apart(void **state)
{
    struct arena arena = {0};
    for (size_t size = 1; size < 100000; size *= 3) {
        uint8_t *block = arena_alloc(&arena, size, 1);
        assert_int_equal(block[0] | block[size - 1], 0);
        assert_int_equal((uintptr_t)block % _Alignof(max_align_t), 0);
        memset(block, 0xFF, size);
    }
    arena_free(&arena);
}

static void paths_and_files(void **state)
{
    char *path = path_beside("a b/s.yaml", "./x.so");
    assert_string_equal(path, "a b/x.so");
    free(path);
    struct text text = {0};
    struct error error;
    assert_false(file_read("/dev/zero", 1 << 20, &text, &error));
    assert_string_equal(error.text, "/dev/zero: the file is larger than the limit of 1 MiB");
    assert_false(file_write("/dev/full", "x", 1, &error));
    assert_int_equal(error.status, EXIT_TOOL_FAILED);
    text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rng_is_splitmix64),
        cmocka_unit_test(rng_below_scales_the_next_number),
        cmocka_unit_test(hashes_see_boundaries_and_every_byte),
        cmocka_unit_test(text_stays_text_when_quoted),
        cmocka_unit_test(counts_and_sizes_read_well),
        cmocka_unit_test(a_slip_gets_the_nearest_name),
        cmocka_unit_test(arena_blocks_are_zeroed_and_apart),
        cmocka_unit_test(paths_and_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
