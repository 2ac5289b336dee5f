/* Recordings: each form of CSV gives the same calls and the same duty. */
#include "harness/scenario/tests/support.h"

#define RECORDED STEPS("[recording: r.csv]")
#define HEADER "operation,key,size,time\n"

static const struct scenario *load_csv(const char *csv)
{
    save("r.csv", csv);
    return load(RECORDED);
}

/* Three calls 1.5 s apart, of which two are changes: 2 changes in 4.5 s. */
static void every_form_reads_the_same(void **state)
{
    static const char *const forms[] = {
        HEADER "set,7,1024,0\nget,7,,1.5\nremove,16,,3\n",
        "set,7,1024,0\nget,7,,1.5\nremove,16,,3",
        "\xEF\xBB\xBFOperation;Key;Size;Time\r\nSET;7;1024;0,0\r\nGet;7;;1,5\r\nremove;0x10;;3,0\r\n",
        "sep=;\nGer\xE4t 12, \"Montag\n\n;;;\n"
        "op;id;len;t\n\nwrite;7;1.024;0\n;;;\nread;7;0;1,500\ndelete;016;;3\n",
        "# device 12\nset\t7\t1K\t0\nget\t7\t\t1.500\n# note\nremove\t16\t\t3\n",
        "Time (ms), Note, Size [bytes], Key, Op\n0,\"a, \"\"b\"\"\nc\", 1024.0 "
        ",7,set\n1500,,,7,get\n3000,,,16,remove,,\n",
        HEADER "\"set\",\"7\",\"1,024\",\"0,0\"\nget,7,,\"1,5\"\n" HEADER "remove,16,,\"3,0\"\n",
        "operation|key|size|time_us\nset|7|1 024|1.000.000\nget|7||2.500.000\nremove|16||4.000.000\n",
        HEADER "set,7,1.024E+03,0E-01\nget,7,,1.500E+00\nremove,1.6E+01,,30E-01\n",
        "op,key,size,time (s)\nset,7,1024,45720\nget,7,,45721.5\nremove,16,,45723\n",
        HEADER "set,7,1024,0s\nget,7,,\nremove,16,,3000 ms\n",
        HEADER "set,7,1024,23:59:56\nget,7,,23:59:57.5\nremove,16,,11:59:59 PM\n",
        HEADER "set,7,1024,2024-02-29T23:59:59Z\nget,7,,2024-03-01 "
               "00:00:00.5\nremove,16,,2024-03-01T01:00:02+01:00\n",
        "op;key;size;time\nset;7;1024;31.12.2024 23:59:59\nget;7;;01.01.2025 "
        "00:00:00,5\nremove;16;;1.1.2025 0:00:02\n",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const struct scenario *scenario = load_csv(forms[i]);
        assert_string_equal(story_of(scenario), "set 7/1024 get 7 remove 16");
        assert_float_equal(scenario->duty.changes_per_day, 38400, 0.01);
    }
}

static void utf16_and_days(void **state)
{
    save_utf16("r.csv", "op\tkey\tsize\ttime (days)\r\nset\t1\t2\t45720.25\r\nset\t1\t3\t45720.5\r\n");
    const struct scenario *scenario = load(RECORDED);
    assert_string_equal(story_of(scenario), "set 1/2 set 1/3");
    assert_float_equal(scenario->duty.changes_per_day, 4, 1e-6);
}

static void queues_names_and_no_times(void **state)
{
    const struct scenario *scenario = load_csv("op,size\npush,24\npop\nboot\nappend,0\n");
    assert_string_equal(story_of(scenario), "push /24 pop reboot push /0");
    assert_true(scenario->duty.changes_per_day == 0);
    assert_string_equal(story_of(load_csv("reboot\nset;ssid;9\nset;volume;1\nremove;ssid\n")),
                        "reboot set 0/9 set 1/1 remove 0");
}

static void a_call_knows_its_row_and_a_duty_wins(void **state)
{
    uint64_t before = load_csv(HEADER "\nset,1,2,0\nset,1,3,60\n")->fingerprint;
    const struct scenario *scenario = load(RECORDED "duty: {changes_per_day: 5}");
    assert_true(scenario->duty.changes_per_day == 5 && load(RECORDED)->duty.changes_per_day == 1440);
    struct workload_cursor cursor;
    struct change change;
    workload_start(&cursor, &scenario->workload);
    assert_true(workload_next(&cursor, &change));
    assert_string_equal(change.position.file, "r.csv");
    assert_int_equal(change.position.line, 3);
    assert_int_not_equal(load_csv(HEADER "set,1,2,0\nset,1,4,60\n")->fingerprint, before);
}

static void mistakes_are_named(void **state)
{
    static const char *const cases[][2] = {
        {"", "r.csv:1:1: no header such as"},
        {HEADER, "the recording has no rows"},
        {HEADER "set,1,2\nremvoe,1\n", "r.csv:3:1: unknown operation 'remvoe'; did you mean 'remove'?"},
        {"sett,1,2\nset,1,2\n", "r.csv:1:1: unknown operation 'sett'"},
        {HEADER "set,1,,5\n", "r.csv:2:7: 'set' needs a size"},
        {"op,size\nset,1\n", "'set' needs a key, and the header has no such column"},
        {HEADER "set,4294967296,1\n", "r.csv:2:5: key: '4294967296' overflows"},
        {HEADER "set,-1,1\n", "key: '-1' is negative"},
        {HEADER "set,10,1\nset,A0,1\n", "r.csv:3:5: key: 'A0' mixes names with numbers"},
        {HEADER "set,1,1.000\n", "size: '1.000' is ambiguous"},
        {HEADER "set,1,2.5\n", "size: '2.5' is not a whole number"},
        {HEADER "set,1,2,1,5\n", "r.csv:2:11: the row has more cells"},
        {HEADER "set,1,2,\"1,500\"\n", "time: '1,500' is ambiguous"},
        {HEADER "set,1,2,1.5\nset,1,2,\"2,5\"\n", "has another decimal mark"},
        {HEADER "set,1,2,01/02/2024 10:00\n", "the day or the month may come first"},
        {HEADER "set,1,2,45720.4167\n",
         "r.csv:2:9: time: '45720.4167' is ambiguous: it may be seconds"},
        {HEADER "set,1,2,n/a\n", "time: 'n/a' is not a time"},
        {HEADER ",,bytes,s\n", "r.csv:2:1: the row has no operation"},
        {HEADER "set,1,2\ncommand_sent,1,2\n", "r.csv:3:1: unknown operation 'command_sent'"},
        {HEADER "set,\xCB\xF3\xE1\xE5,2\n", "has letters in an unknown code page"},
        {HEADER "set,1,2,2023-02-30\n", "is not a time"},
        {HEADER "set,1,2,1700000000000\n", "is too large to be seconds"},
        {HEADER "set,1,2,9\nset,1,2,8\n", "r.csv:3:9: time: '8' is earlier than the row above"},
        {"op,key,size,time (ticks)\n", "r.csv:1:13: the heading 'time (ticks)' has an unknown unit"},
        {HEADER "set,\"1,2\nset,1,2\n", "r.csv:2:1: a quote is never closed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        save("r.csv", cases[i][0]);
        refuse(RECORDED, cases[i][1]);
    }
    refuse(STEPS("[recording: gone.csv]"), "s.yaml:4:22: recording: cannot read 'gone.csv'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_form_reads_the_same), TEST(utf16_and_days),
        TEST(queues_names_and_no_times), TEST(a_call_knows_its_row_and_a_duty_wins),
        TEST(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
