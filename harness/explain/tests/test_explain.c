#include "harness/explain/explain.h"
#include "harness/scenario/scenario.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static struct failure lost_key(void)
{
    const struct fault fault = {
        .call = {.verb = "set", .change = 1199, .key = 3, .length = 12, .line = 9, .has_key = true},
        .operation = {.access = ACCESS_PROGRAM, .address = 0x1040, .length = 16, .page = 1},
        .byte = 5,
        .tear = TEAR_BITS};
    return (struct failure){
        .kind = OUTCOME_LOST,
        .check = CHECK_RECOVERY,
        .symptom = SYMPTOM_CONTENTS,
        .cut = {.kind = CUT_POWER, .depth = 1, .points = {{12, 5, TEAR_BITS, false}}},
        .fault_count = 1,
        .first = fault,
        .last = fault,
        .call = {.verb = "get"},
        .mismatch = {.kind = MISMATCH_MISSING,
                     .where = 7,
                     .expected = {.bytes = {0xAB, 0xCD}, .length = 2, .present = true},
                     .wrong_keys = 3},
        .log = "no page"};
}

static struct failure caught(enum outcome kind, enum symptom symptom, const char *function,
                             const char *detail)
{
    struct failure failure = lost_key();
    failure.kind = kind;
    failure.symptom = symptom;
    failure.broken.access = ACCESS_PROGRAM;
    snprintf(failure.function, sizeof failure.function, "%s", function);
    snprintf(failure.detail, sizeof failure.detail, "%s", detail);
    return failure;
}

static struct failure crash(const char *function, const char *detail)
{
    return caught(OUTCOME_CRASH, SYMPTOM_CRASH, function, detail);
}

/* Workers count by the hash and `merge` goes by the title, so the two must always agree. */
static bool same_cause(struct failure a, struct failure b)
{
    struct text first = {0}, second = {0};
    explain_title(&first, &a);
    explain_title(&second, &b);
    bool is_same = explain_cause(&a) == explain_cause(&b);
    assert_int_equal(is_same, strcmp(first.data, second.data) == 0);
    text_free(&first);
    text_free(&second);
    return is_same;
}

static void test_a_message_says_what_where_and_when(void **state)
{
    struct failure failure = lost_key();
    struct text text = {0};
    explain_message(&text, &failure);
    assert_string_equal(
        text.data,
        "Key 7 is missing: expected 2 bytes [abcd], found nothing; 2 other keys are wrong too. "
        "Power was cut during set(key 3, 12 bytes) (change 1,200, line 9), at byte 5 of the "
        "program of 16 bytes at 0x1040 (page 1), tear bits. "
        "It showed at the first boot after that. The store last said: no page");
    text_free(&text);
}

static void test_the_command_is_quoted_for_a_shell(void **state)
{
    static const char *const sets[] = {"flash.pages=4", "name=$(reboot)"};
    struct failure failure = lost_key();
    struct text text = {0};
    explain_command(&text, &(struct scenario){.path = "-it's.yaml", .sets = sets, .set_count = 2},
                    &failure.cut);
    assert_string_equal(text.data, "brownout replay ./'-it'\\''s.yaml' --set flash.pages=4 "
                                   "--set 'name=$(reboot)' --cut bits.12.5");
    text_free(&text);
}

static void test_where_and_how_a_cut_fell_is_no_part_of_its_cause(void **state)
{
    struct failure other = lost_key();
    other.cut.kind = CUT_SOAK;
    other.fault_count = 700;
    other.last.tear = TEAR_SCATTER;
    other.last.call.verb = "remove";
    other.last.operation.address = 0x88;
    other.mismatch = (struct mismatch){.kind = MISMATCH_STALE, .where = 2};
    assert_true(same_cause(lost_key(), other));
    other.last.call_erases = true;
    assert_false(same_cause(lost_key(), other));
}

static void test_an_error_is_a_cause_only_where_its_handling_may_be(void **state)
{
    struct failure cut = lost_key(), error = lost_key();
    error.cut.kind = CUT_ERROR;
    assert_false(same_cause(cut, error));
    cut.kind = error.kind = OUTCOME_CORRUPT;
    cut.mismatch.kind = error.mismatch.kind = MISMATCH_FOREIGN;
    assert_true(same_cause(cut, error));
    error.check = CHECK_CARRY_ON;
    assert_false(same_cause(cut, error));
}

static void test_a_crash_goes_by_its_function_and_words(void **state)
{
    assert_true(
        same_cause(crash("scan", "length 12 at 0x1f0"), crash("scan < load", "length 65535 at 0x8")));
    assert_false(same_cause(crash("scan", "bad length"), crash("load", "bad length")));
    assert_false(same_cause(crash("scan", "crc16 differs"), crash("scan", "crc32 differs")));
    assert_false(same_cause(crash("scan", "assertion `0` failed at a.c:10"),
                            crash("scan", "assertion `0` failed at a.c:20")));
}

static void test_a_broken_rule_goes_by_the_rule(void **state)
{
    struct failure first =
        caught(OUTCOME_RULE, SYMPTOM_RULE, "put", "program of 1 byte at 0x3 is misaligned: 4");
    assert_true(same_cause(first, caught(OUTCOME_RULE, SYMPTOM_RULE, "put",
                                         "program of 6 bytes at 0xc is misaligned: 4")));
    assert_false(same_cause(first, caught(OUTCOME_RULE, SYMPTOM_RULE, "put",
                                          "program of 4 bytes at 0x4 is past max_writes")));
}

static struct failure random_failure(struct rng *rng)
{
    struct failure failure = lost_key();
    failure.kind = (enum outcome)(OUTCOME_LOST + rng_below(rng, 5));
    failure.symptom = rng_below(rng, 2) ? SYMPTOM_CONTENTS : SYMPTOM_STATUS;
    failure.status = failure.symptom == SYMPTOM_STATUS ? 2 - (int)rng_below(rng, 12) : 0;
    failure.check = (enum check)rng_below(rng, CHECK_CARRY_ON + 1);
    failure.cut.kind = (enum cut_kind)rng_below(rng, CUT_ROT + 1);
    failure.fault_count = failure.cut.kind != CUT_UNCUT;
    failure.changes_after = (uint32_t)rng_below(rng, 2);
    failure.last.operation.access = (enum flash_access)rng_below(rng, ACCESS_ERASE + 1);
    failure.last.call_erases = rng_below(rng, 2);
    failure.call.verb = (const char *[]){"get", "walk", "holds", "mount"}[rng_below(rng, 4)];
    failure.mismatch.kind = (enum mismatch_kind)rng_below(rng, MISMATCH_VANISHED + 1);
    return failure;
}

static void test_any_failure_has_words(void **state)
{
    struct rng rng = {3};
    struct text text = {0};
    size_t equal = 0;
    for (int i = 0; i < 20000; i++) {
        struct failure failure = random_failure(&rng);
        equal += same_cause(failure, random_failure(&rng));
        text_clear(&text);
        explain_message(&text, &failure);
        assert_null(strstr(text.data, "(null)"));
        assert_null(strchr(text.data, '\n'));
    }
    assert_in_range(equal, 50, 2000);
    text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_message_says_what_where_and_when),
        cmocka_unit_test(test_the_command_is_quoted_for_a_shell),
        cmocka_unit_test(test_where_and_how_a_cut_fell_is_no_part_of_its_cause),
        cmocka_unit_test(test_an_error_is_a_cause_only_where_its_handling_may_be),
        cmocka_unit_test(test_a_crash_goes_by_its_function_and_words),
        cmocka_unit_test(test_a_broken_rule_goes_by_the_rule),
        cmocka_unit_test(test_any_failure_has_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
