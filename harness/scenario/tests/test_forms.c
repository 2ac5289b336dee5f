/* However a scenario was saved or spelt, it reads the same; what is ambiguous or wrong is named. */
#include "harness/scenario/tests/support.h"

#include <iconv.h>

#define ACCENTED "name: caf\xC3\xA9 \xE2\x82\xAC\n" MINIMAL

static const struct scenario *load_encoded(const char *utf8, const char *encoding)
{
    char bytes[2048];
    char *in = (char *)utf8;
    char *out = bytes;
    size_t left = strlen(utf8);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    return load_cells(bytes, sizeof bytes - room, NULL)->items[0];
}

static void every_encoding_gives_the_same_text(void **state)
{
    static const char *const marked[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    static const char *const unmarked[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252"};
    for (size_t i = 0; i < COUNT_OF(marked); i++) {
        assert_string_equal(load_encoded("\xEF\xBB\xBF" ACCENTED, marked[i])->text, ACCENTED);
    }
    for (size_t i = 0; i < COUNT_OF(unmarked); i++) {
        assert_string_equal(load_encoded(ACCENTED, unmarked[i])->name, "caf\xC3\xA9 \xE2\x82\xAC");
    }
    assert_int_equal(load("# \x81\x8D \xCB\xF3\xE1\xE5 from another code page\n" MINIMAL)->flash.pages,
                     8);
}

static void a_chip_file_takes_the_same_forms(void **state)
{
    static const char *const forms[] = {
        "\xEF\xBB\xBF---\r\npages: '8'\r\npage_size: 4 kB\r\necc: Off\r\n",
        "summary: m\xE9moire\nx-a: &a {pages: 0x8}\n<<: *a\npage_size: 4_096\n",
    };
    static const char user[] = "flash: {chip: ma puce \xC3\xA9.yaml}\n" STORE WORKLOAD;
    static const char file[] = "ma puce \xC3\xA9.yaml";
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        save(file, forms[i]);
        assert_int_equal(load(user)->flash.size, 8 * 4096);
    }
    save_utf16(file, "pages: 3\r\npage_size: 1K\r\n");
    assert_int_equal(load(user)->flash.size, 3 * 1024);
    save(file, "pages: 8\npagesize: 4K\n");
    refuse(user, ".yaml:2:1: unknown key 'pagesize'; did you mean 'page_size'?");
    save(file, "pages: 8\npages: 4\n");
    refuse(user, ".yaml:2:1: repeated key 'pages'");
}

static void yaml_forms_give_the_same_scenario(void **state)
{
    static const char *const forms[] = {
        "flash:\r\n  pages: 8\r\n  page_size: 4096\r\n" STORE WORKLOAD,
        "flash:\r  pages: 8\r  page_size: 4096\r" STORE WORKLOAD "\x1A",
        "%YAML 1.1\n---\n" MINIMAL "...\n",
        "---\n" MINIMAL "---\n",
        FLASH "\t\n\t# a comment\n" STORE WORKLOAD,
        "flash: {pages: \"8\", page_size: '4 KiB'}\n" STORE WORKLOAD,
        "flash: {pages: !!int 8, page_size: 4096, ecc: }\n" STORE WORKLOAD "cuts:\nduty: ~\n",
        "x-size: &size 4096\nflash: {pages: 8, page_size: *size}\n" STORE WORKLOAD,
        "x-a: &a {pages: 2, page_size: 4K}\nflash: {pages: 8, <<: *a}\n" STORE WORKLOAD,
        "x-a: &a {pages: 8}\nx-b: &b {pages: 2, page_size: 4K}\nflash: {<<: [*a, *b]}\n" STORE WORKLOAD,
        "<<: {store: {kind: MAP}}\n" FLASH WORKLOAD,
        "{\n\t\"flash\": {\"pages\": 8, \"page_size\": 4096},\n\t\"store\": {\"kind\": \"map\"},\n"
        "\t\"workload\": {\"steps\": [{\"set\": {\"key\": 1, \"size\": 4}}]}\n}",
    };
    uint64_t plain = load(MINIMAL)->fingerprint;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_int_equal(load(forms[i])->fingerprint, plain);
    }
}

static const struct scenario *with_value(const char *key, const char *value)
{
    char *yaml = xasprintf(STORE WORKLOAD "flash:\n  chip: nrf52840\n  %s: %s\n", key, value);
    const struct scenario *scenario = load(yaml);
    free(yaml);
    return scenario;
}

static void sizes_are_binary(void **state)
{
    static const char *const forms[] = {
        "4096", "0x1000", "0X1000", "4K",    "4k",     "4 KiB", "4KiB",         "4 kB",
        "4KB",  "4096 B", "4_096",  "4 096", "4096.0", "+4096", "'4096 bytes'", "4\xC2\xA0KiB"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_int_equal(with_value("page_size", forms[i])->flash.largest_page, 4096);
    }
    assert_int_equal(with_value("page_size", "1.5K")->flash.largest_page, 1536);
    assert_int_equal(with_value("page_size", "1 MB")->flash.largest_page, 1 << 20);
}

static void counts_switches_and_times(void **state)
{
    static const char *const counts[] = {"10000",  "10_000", "1e4",      "1.0E+04",
                                         "0x2710", "10'000", "\"10000\""};
    static const char *const switches[] = {"false", "true", "no", "yes", "off", "on", "NO", "'True'"};
    static const char *const times[] = {"85ms",    "85 ms",           "0.085s",
                                        "85000us", "85000 \xC2\xB5s", "{typical: 85ms}"};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        assert_int_equal(with_value("endurance", counts[i])->flash.endurance, 10000);
    }
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        assert_int_equal(with_value("ecc", switches[i])->flash.ecc, i % 2);
    }
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_true(with_value("erase_time", times[i])->flash.erase_times[0].typical == 0.085);
    }
    double seconds = 0;
    assert_true(parse_duration("10m", &seconds) && seconds == 600);
    assert_true(parse_duration("1.5", &seconds) && seconds == 1.5);
    assert_false(parse_duration("soon", &seconds));
}

static void names_take_any_case_and_ranges_any_spacing(void **state)
{
    const struct scenario *scenario =
        load("flash: {chip: nRF52840}\nstore: {kind: FCB}\n"
             "workload: {steps: [fill: {keys: 2 .. 0x3, size: 1K.. 1K}, Reboot]}\n"
             "cuts: {tears: [Prefix, BITS], after: Auto}");
    assert_string_equal(scenario->flash.chip, "nrf52840");
    assert_string_equal(scenario->store.kind, "fcb");
    assert_int_equal(scenario->cuts.tears, 1 << TEAR_PREFIX | 1 << TEAR_BITS);
    assert_string_equal(story_of(scenario), "set 2/1024 set 3/1024 reboot");
}

static void a_bad_number_is_named(void **state)
{
    static const char *const cases[][2] = {
        {"10,000", "is ambiguous: a comma"},
        {"10.000", "is ambiguous: a point"},
        {"010", "is ambiguous: a leading zero"},
        {"10k", "is ambiguous: only sizes"},
        {"-1", "is negative"},
        {"1.5", "is not a whole number"},
        {"unknwon", "is neither a number nor 'unknown'"},
        {"0", "is too small; the least is 1"},
        {"4294967296", "overflows"},
        {"99999999999999999999", "overflows"},
        {"1e999", "overflows"},
        {"0x10000000000000000", "overflows"},
        {"1..2", "is a range"},
        {".inf", "is not a number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *yaml =
            xasprintf(STORE WORKLOAD "flash:\n  chip: nrf52840\n  endurance: %s\n", cases[i][0]);
        char *message = xasprintf("s.yaml:5:14: endurance: '%s' %s", cases[i][0], cases[i][1]);
        refuse(yaml, message);
        free(message);
        free(yaml);
    }
    refuse("flash: {pages: 8, page_size: 18014398509481988K}",
           "1:30: page_size: '18014398509481988K' overflows");
    refuse("flash: {pages: 8, page_size: 32 Kbit}", "has an unknown unit");
    refuse("flash: {chip: nrf52840, erase_time: 85}", "'85' needs a unit of time");
    refuse("flash: {chip: nrf52840, endurance: 10,000}", "a comma ends the value");
}

static void bad_yaml_is_named_with_its_place(void **state)
{
    static const char *const cases[][2] = {
        {"", "s.yaml:1:1: the file is empty"},
        {"- a\n", "s.yaml:1:1: a scenario must be a mapping"},
        {"flash:\n\tpages: 8\n", "s.yaml:2:1: a tab is used for indentation"},
        {"flash:\n  pages: 8\n  \tecc: no\n", "s.yaml:3:3: a tab is used for indentation"},
        {"flash:\n  pages: 8\n\tecc: no\n", "s.yaml:3:1: a tab is used for indentation"},
        {"flash:\n\xC2\xA0 pages: 8\n", "s.yaml:2:1: a no-break space"},
        {"flash:\n  pages: 8\n  pages: 9\n",
         "s.yaml:3:3: repeated key 'pages'; it is first given on line 2"},
        {"flash:\n  page_sise: 8\n", "s.yaml:2:3: unknown key 'page_sise'; did you mean 'page_size'?"},
        {"Flash: {}\n", "s.yaml:1:1: unknown key 'Flash'; did you mean 'flash'?"},
        {"flash: {chip: nrf52480}\n", "s.yaml:1:15: unknown chip 'nrf52480'; did you mean 'nrf52840'?"},
        {FLASH "store: {kind: qeue}\n", "s.yaml:2:15: unknown store 'qeue'; did you mean 'queue'?"},
        {MINIMAL "cuts: {tears: [prefx]}\n",
         "s.yaml:4:16: unknown tear 'prefx'; did you mean 'prefix'?"},
        {STEPS("[rebot]"), "s.yaml:4:11: unknown verb 'rebot'; did you mean 'reboot'?"},
        {STEPS("[get: {key: 9..3}]"), "s.yaml:4:22: key: '9..3' is a backwards range"},
        {STEPS("[get: {key: 3-9}]"), "a range is written as 4..64"},
        {STEPS("[get: {key: 3...9}]"), "is not a range"},
        {"flash:\n  pages:8\n", "a colon needs a space after it"},
        {"flash: {pages: 8\nstore: x\n",
         "that starts on line 1); a comma or a closing bracket is missing"},
        {"flash: *a\n", "s.yaml:1:8: the alias *a has no anchor"},
        {"flash: &a [*a]\n", "s.yaml:1:12: the alias *a has no anchor"},
        {"flash: {<<: 3}\n", "s.yaml:1:13: '<<' merges a mapping"},
        {"flash: !include a.yaml\n", "s.yaml:1:8: the tag '!include' is not supported"},
        {"[a]: 1\n", "s.yaml:1:1: a key must be a plain name"},
        {MINIMAL "---\n" MINIMAL, "s.yaml:5:1: a second YAML document"},
        {"a: b\nc: \x01\n", "s.yaml:2:4: control characters"},
        {"\xEF\xBB\xBFname: caf\xE9\n", "s.yaml:1:10: the file starts as UTF-8 but is not valid here"},
        {"name: \xCB\xF3\xE1\xE5\n", "s.yaml:1:7: this text has letters in an unknown code page"},
        {"# \xE9\nname: caf\xC3\xA9\n", "s.yaml:2:7: this text has letters in an unknown code page"},
        {"flash:\n  pages:\xC2\xA0 8\n", "s.yaml:2:9: a no-break space follows the colon"},
        {MINIMAL "cuts: {after: atuo}\n", "s.yaml:4:15: after: 'atuo' is neither a number nor 'auto'"},
        {"PK\3\4", "this is a spreadsheet or an archive"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        refuse(cases[i][0], cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_encoding_gives_the_same_text),
        TEST(a_chip_file_takes_the_same_forms),
        TEST(yaml_forms_give_the_same_scenario),
        TEST(sizes_are_binary),
        TEST(counts_switches_and_times),
        TEST(names_take_any_case_and_ranges_any_spacing),
        TEST(a_bad_number_is_named),
        TEST(bad_yaml_is_named_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
