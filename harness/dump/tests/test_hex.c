#include "harness/dump/hex.h"

#include <setjmp.h>
#include <string.h>

#include <cmocka.h>

#define END ":00000001FF\n"
#define AB ":0200000041427B\n"

static bool parse(struct dump *dump, const char *name, const char *bytes, size_t length,
                  struct error *error)
{
    struct text contents = {0};
    text_add_bytes(&contents, bytes, length);
    return dump_parse(dump, name, &contents, error);
}

/* `wanted` lists the runs, as in "10:4142 20:43". */
static void expect_runs(const char *name, const char *bytes, size_t length, const char *wanted)
{
    struct dump dump;
    struct error error = {0};
    struct text found = {0};
    if (!parse(&dump, name, bytes, length, &error)) {
        fail_msg("%s", error.text);
    }
    for (size_t i = 0; i < dump.run_count; i++) {
        text_printf(&found, "%s%llx:", i ? " " : "", (long long)dump.runs[i].address);
        text_add_hex(&found, dump.bytes.data + dump.runs[i].offset, dump.runs[i].length);
    }
    assert_string_equal(text_string(&found), wanted);
    text_free(&found);
    dump_free(&dump);
}

static void records_land_at_their_addresses(void **state)
{
    static const char *const cases[][2] = {
        {AB END, "0:4142"},
        {":020000040800F2\n" AB ":0400000508000101ED\n" END, "8000000:4142"},
        {":020000021000EC\n:02FFFF0041427D\n" END, "10000:42 1ffff:41"},
        {":020000040001F9\n:02FFFF0041427D\n" END, "1ffff:4142"},
        {":0100020043BA\n" AB END, "0:414243"},
        {AB ":02000100424378\n" AB END, "0:414243"},
        {":020000040800F2\n" AB END "\xEF\xBB\xBF" AB END, "0:4142 8000000:4142"},
        {"\xEF\xBB\xBF# made by hand\r\n\r\n  :0200000041427b ; two\r\n:00000001ff\x1A", "0:4142"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_runs("a.HEX", cases[i][0], strlen(cases[i][0]), cases[i][1]);
    }
}

static void the_form_is_told_from_the_contents(void **state)
{
    char wide[2 * sizeof AB END] = "\xFF\xFE";
    for (size_t i = 0; i < sizeof AB END - 1; i++) {
        wide[2 + 2 * i] = (AB END)[i];
    }
    expect_runs("a.txt", wide, sizeof wide, "0:4142");
    expect_runs("a.bin", AB END, sizeof AB END - 1, "0:4142");
    expect_runs("a.bin", ":01\xFF", 4, "0:3a3031ff");
}

static void errors_name_the_line_and_the_cause(void **state)
{
    static const char *const cases[][2] = {
        {AB ":0200000041427C\n" END, "a.hex:2:1: the checksum is 7C, but the record's bytes give 7B"},
        {AB ":02000000414\n" END,
         "a.hex:2:1: a record of 2 data bytes takes 14 digits, but this one has 11"},
        {":\n", "a.hex:1:1: a record of 0 data bytes takes 10 digits, but this one has 0"},
        {":0200000O41427B\n" END, "a.hex:1:9: this is not a hexadecimal digit"},
        {AB "\n0200000041427B\n" END, "a.hex:3:1: a line of Intel HEX starts with ':'"},
        {AB, "a.hex:1:1: the file is cut short: its last record must be :00000001FF"},
        {AB END AB, "a.hex:3:1: the file is cut short: its last record must be :00000001FF"},
        {END, "a.hex:1:1: the file has no data record"},
        {":00000006FA\n", "a.hex:1:1: Intel HEX has no record of type 06"},
        {":0100000408F3\n", "a.hex:1:1: a record of type 04 has 2 data bytes, not 1"},
        {":02000004FFFFFC\n:02FFFF0041427D\n", "a.hex:2:1: the record runs past the last address"},
        {AB ":0100010043BB\n" END, "a.hex:2:1: this record and line 1 give different bytes near 0x1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dump dump;
        struct error error;
        assert_false(parse(&dump, "a.hex", cases[i][0], strlen(cases[i][0]), &error));
        assert_string_equal(error.text, cases[i][1]);
        dump_free(&dump);
    }
}

static void writing_splits_at_64k_and_leaves_out_blank_units(void **state)
{
    static const uint8_t bytes[] = {1, 0xFF, 0xFF, 0xFF, 0xFF, 2, 3, 4};
    struct text out = {0};
    hex_write(&out, &(struct hex_image){bytes, sizeof bytes, 0x1FFFA, 2, 0xFF});
    assert_string_equal(out.data, ":020000040001F9\n:02FFFA0001FF05\n:02FFFE00FF0200\n"
                                  ":020000040002F8\n:020000000304F7\n" END);
    text_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_land_at_their_addresses),
        cmocka_unit_test(the_form_is_told_from_the_contents),
        cmocka_unit_test(errors_name_the_line_and_the_cause),
        cmocka_unit_test(writing_splits_at_64k_and_leaves_out_blank_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
