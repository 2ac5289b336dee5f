#include "harness/engine/cut.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

static void ids_come_back_as_they_were(void **state)
{
    static const char *const ids[] = {"uncut",
                                      "prefix.12.5",
                                      "unstable.end",
                                      "bits.end+whole.0.0",
                                      "error.whole.3.16",
                                      "soak.40.731",
                                      "rot.40.4294967294.7",
                                      "zeroing.1.2+remove.scatter.3.4+reverse.5.6"};
    for (size_t i = 0; i < sizeof ids / sizeof *ids; i++) {
        struct cut cut;
        char text[CUT_TEXT_SIZE];
        assert_true(cut_parse(ids[i], &cut));
        assert_string_equal(cut_format(&cut, text), ids[i]);
    }
}

static void the_longest_id_fits(void **state)
{
    struct cut cut = {.kind = CUT_POWER, .depth = CUT_MAX_DEPTH}, parsed;
    char text[CUT_TEXT_SIZE];
    for (size_t i = 0; i < CUT_MAX_DEPTH; i++)
        cut.points[i] = (struct cut_point){CUT_AT_END - 1, CUT_AT_END - 1, 6, i > 0};
    assert_true(cut_parse(cut_format(&cut, text), &parsed));
    assert_int_equal(parsed.points[CUT_MAX_DEPTH - 1].byte, CUT_AT_END - 1);
}

static void refuses_what_is_no_id(void **state)
{
    static const char *const texts[] = {
        "",
        "prefix",
        "prefix.1",
        "prefix.1.2.3",
        "prefix.-1.2",
        "prefix.1.2+",
        "prefix.1.2+bits.end",
        "remove.bits.1.2",
        "error.bits.end",
        "soak.5.4",
        "rot.1.2.8",
        "uncut.1",
        "prefix.4294967295.0",
        "prefix.99999999999999999999.0",
        "bits.0.0+bits.0.0+bits.0.0+bits.0.0+bits.0.0+bits.0.0+bits.0.0+bits.0.0+bits.0.0"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_false(cut_parse(texts[i], &(struct cut){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ids_come_back_as_they_were),
                                       cmocka_unit_test(the_longest_id_fits),
                                       cmocka_unit_test(refuses_what_is_no_id)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
