/* The models against cases worked out by hand, and against a list of every state that is allowed. */
#include "harness/model/model.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* A value is one letter. Contents are a string: a map has '.' for a key with no value. */
static struct model_rules rules;
static struct ledger ledger;
static struct model model;

static void start(struct model_rules with)
{
    rules = with;
    model_start(&model, &rules, &ledger);
}

static struct sample letter(char value)
{
    struct sample sample = {0};
    if (value != '.')
        sample_take(&sample, &value, value == '0' ? 0 : 1);
    return sample;
}

static struct deed *deed(enum verb verb, uint32_t slot, char value)
{
    static struct deed made;
    made = (struct deed){
        .verb = verb, .slot = slot, .parent = NO_SLOT, .count = 1, .value = letter(value)};
    return &made;
}

static void push_all(const char *values)
{
    for (; *values; values++)
        model_apply(&model, deed(VERB_PUSH, 0, *values));
}

static enum mismatch_kind judge_in(struct model *judging, const char *found)
{
    struct sample items[32];
    struct mismatch mismatch = {0};
    struct contents contents = {.items = items, .count = strlen(found)};
    for (size_t i = 0; i < contents.count; i++)
        items[i] = letter(found[i]);
    if (model_judge(judging, &contents, &mismatch))
        return MISMATCH_NONE;
    assert_int_not_equal(mismatch.kind, MISMATCH_NONE);
    return mismatch.kind;
}

/* Leaves the model as it is. */
static enum mismatch_kind judge(const char *found)
{
    struct model copy = {0};
    model_copy(&copy, &model);
    enum mismatch_kind kind = judge_in(&copy, found);
    model_free(&copy);
    return kind;
}

#define assert_judged(found, kind) assert_int_equal(judge(found), MISMATCH_##kind)

static void names_what_is_wrong_with_a_map(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 3});
    model_apply(&model, deed(VERB_SET, 0, 'a'));
    model_apply(&model, deed(VERB_SET, 0, 'b'));
    model_apply(&model, deed(VERB_SET, 1, 'c'));
    model_apply(&model, deed(VERB_REMOVE, 1, '.'));
    model_power_off(&model, deed(VERB_SET, 2, '0'));
    assert_judged("b..", NONE);
    assert_judged("b.0", NONE);
    assert_judged("...", MISSING);
    assert_judged("a..", STALE);
    assert_judged("bc.", RESURRECTED);
    assert_judged("bb.", FOREIGN);
    assert_judged(".x.", FOREIGN);
    assert_int_equal(judge_in(&model, "b.0"), MISMATCH_NONE);
    assert_int_equal(model.landed, 1);
    assert_judged("b..", MISSING);
}

static void a_batch_is_atomic_and_queued_edits_are_in_order(void **state)
{
    const struct edit edits[] = {{0, letter('a')}, {1, letter('b')}};
    for (enum verb verb = VERB_BATCH; verb <= VERB_QUEUED; verb++) {
        start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 2});
        model_power_off(&model, &(struct deed){.verb = verb, .count = 2, .edits = edits});
        assert_judged("..", NONE);
        assert_judged("ab", NONE);
        assert_judged(".b", PARTIAL);
        assert_int_equal(judge("a."), verb == VERB_BATCH ? MISMATCH_PARTIAL : MISMATCH_NONE);
    }
}

static void equal_values_leave_immortality_open(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 1, .immortals = true});
    model_apply(&model, deed(VERB_SET, 0, 'a'));
    struct deed immortal = *deed(VERB_SET, 0, 'a');
    immortal.immortal = true;
    model_power_off(&model, &immortal);
    assert_int_equal(judge_in(&model, "a"), MISMATCH_NONE);
    model_apply(&model, deed(VERB_CLEAR, 0, '.'));
    assert_judged("a", NONE);
    assert_judged(".", NONE);
}

static void a_removal_takes_descendants_along(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 4, .ties = true});
    model_apply(&model, deed(VERB_SET, 2, 'p'));
    model_apply(&model, deed(VERB_SET, 3, 'o'));
    model_apply(&model, &(struct deed){.verb = VERB_SET, .slot = 1, .parent = 2, .value = letter('c')});
    model_apply(&model, &(struct deed){.verb = VERB_SET, .slot = 0, .parent = 1, .value = letter('g')});
    model_apply(&model, &(struct deed){.verb = VERB_SET, .slot = 3, .parent = 2, .value = letter('k')});
    model_power_off(&model, deed(VERB_REMOVE, 2, '.'));
    assert_judged("gcpk", NONE);
    assert_judged("...k", NONE);
    assert_judged("g..k", PARTIAL);
    assert_judged("....", MISSING);
}

static void keys_of_an_image_may_have_unknown_ties(void **state)
{
    struct sample items[] = {letter('a'), letter('b'), letter('.')};
    start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 3, .ties = true});
    assert_true(model_adopt(&model, &(struct contents){.items = items, .count = 3}));
    model_apply(&model, deed(VERB_SET, 2, 'c'));
    assert_judged("a.c", MISSING);
    model_apply(&model, deed(VERB_REMOVE, 0, '.'));
    assert_judged("..c", NONE);
    assert_judged(".b.", MISSING);
    assert_int_equal(judge_in(&model, ".bc"), MISMATCH_NONE);
    assert_judged("..c", MISSING);
}

static void a_failed_change_may_show_only_at_the_next_boot(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE});
    push_all("a");
    model_doubt(&model, deed(VERB_PUSH, 0, 'b'));
    assert_int_equal(judge_in(&model, "a"), MISMATCH_NONE);
    push_all("c");
    model_power_off(&model, NULL);
    assert_judged("ac", NONE);
    assert_judged("acb", ORDER);
    assert_int_equal(judge_in(&model, "abc"), MISMATCH_NONE);
    assert_judged("ac", GAP);
}

static void names_what_is_wrong_with_a_queue(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE});
    push_all("abcd");
    model_apply(&model, deed(VERB_POP, 0, '.'));
    model_power_off(&model, deed(VERB_PUSH, 0, 'e'));
    assert_judged("bcd", NONE);
    assert_judged("bcde", NONE);
    assert_judged("cd", MISSING);
    assert_judged("bc", MISSING);
    assert_judged("", MISSING);
    assert_judged("bd", GAP);
    assert_judged("bce", GAP);
    assert_judged("abcd", RESURRECTED);
    assert_judged("bccd", DUPLICATE);
    assert_judged("bdc", ORDER);
    assert_judged("bcdx", FOREIGN);
}

static void counts_identical_and_empty_entries(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE});
    push_all("000");
    model_power_off(&model, deed(VERB_POP, 0, '.'));
    assert_judged("000", NONE);
    assert_judged("00", NONE);
    assert_judged("0", MISSING);
    assert_judged("0000", DUPLICATE);
}

static void a_queue_that_overwrites_keeps_its_newest(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE, .overwrites = true, .keeps = 2});
    push_all("abcd");
    model_power_off(&model, deed(VERB_PUSH, 0, 'e'));
    assert_judged("abcde", NONE);
    assert_judged("cd", NONE);
    assert_judged("de", NONE);
    assert_judged("d", MISSING);
    assert_judged("acd", GAP);
    assert_int_equal(judge_in(&model, "bcd"), MISMATCH_NONE);
    assert_judged("abcd", RESURRECTED);
}

static void a_rotation_drops_only_so_much(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE, .rotate_bytes = 2});
    push_all("ab0cd");
    model_apply(&model, &(struct deed){.verb = VERB_ROTATE, .count = ROTATE_DEFAULT});
    assert_judged("ab0cd", NONE);
    assert_judged("cd", NONE);
    assert_judged("d", MISSING);
}

static void rot_excuses_loss_but_not_wrong_data(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_QUEUE});
    push_all("abc");
    model_apply(&model, deed(VERB_POP, 0, '.'));
    model.rotten = true;
    assert_judged("ac", NONE);
    assert_judged("bx", FOREIGN);
    assert_judged("cb", ORDER);
}

static void a_short_memory_still_knows_a_stale_value(void **state)
{
    start((struct model_rules){.kind = BO_MODEL_MAP, .slots = 2, .short_memory = true});
    model_apply(&model, deed(VERB_SET, 0, 'a'));
    for (int i = 0; i < 500000; i++)
        model_apply(&model, deed(VERB_SET, 1, 'h'));
    model_apply(&model, deed(VERB_SET, 0, 'b'));
    assert_judged("ah", STALE);
    assert_true(ledger.capacity <= 65536);
}

/* With `sync`, exactly the states since the last one are fair after a boot. */
static void agrees_with_a_list_of_states(void **state)
{
    struct rng rng = rng_seeded(1, 0);
    for (int round = 0; round < 3000; round++) {
        bool map = round % 2;
        char states[12][16] = {{0}};
        size_t count = 1;
        memset(states[0], '.', map ? 3 : 0);
        start((struct model_rules){
            .kind = map ? BO_MODEL_MAP : BO_MODEL_QUEUE, .slots = map ? 3 : 0, .syncs = true});
        for (int step = 0; step < 10; step++) {
            char *now = memcpy(states[count], states[count - 1], sizeof states[0]);
            uint32_t slot = map ? (uint32_t)rng_below(&rng, 3) : 0;
            char value = "ab0."[rng_below(&rng, 4)];
            enum verb verb =
                value == '.' ? (map ? VERB_REMOVE : VERB_POP) : (map ? VERB_SET : VERB_PUSH);
            if (verb == VERB_POP)
                memmove(now, now + 1, strlen(now));
            else
                now[map ? slot : strlen(now)] = value;
            count++;
            model_apply(&model, deed(verb, slot, value));
            if (rng_below(&rng, 4) == 0) {
                model_apply(&model, deed(VERB_SYNC, 0, '.'));
                memmove(states[0], now, sizeof states[0]);
                count = 1;
            }
        }
        model_power_off(&model, NULL);
        for (size_t i = 0; i < count; i++)
            assert_judged(states[i], NONE);
        for (int guess = 0; guess < 20; guess++) {
            char found[8] = {0};
            bool listed = false;
            for (size_t i = map ? 3 : rng_below(&rng, 5); i-- > 0;)
                found[i] = "ab0."[rng_below(&rng, map ? 4 : 3)];
            for (size_t i = 0; i < count; i++)
                listed |= strcmp(states[i], found) == 0;
            assert_int_equal(judge(found) == MISMATCH_NONE, listed);
        }
    }
}

static void every_bit_of_a_value_counts(void **state)
{
    for (uint32_t length = 1; length <= 70; length++) {
        for (int fill = 0; fill <= 0xFF; fill += 0xFF) {
            uint8_t *bytes = memset(malloc(length), fill, length);
            struct sample plain, flipped;
            sample_take(&plain, bytes, length);
            for (uint32_t bit = 0; bit < 8 * length; bit++) {
                bytes[bit / 8] ^= 1 << bit % 8;
                sample_take(&flipped, bytes, length);
                assert_false(sample_equals(&plain, &flipped));
                bytes[bit / 8] ^= 1 << bit % 8;
            }
            free(bytes);
        }
    }
}

static int free_model(void **state)
{
    model_free(&model);
    free(ledger.values);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_what_is_wrong_with_a_map),
        cmocka_unit_test(a_batch_is_atomic_and_queued_edits_are_in_order),
        cmocka_unit_test(equal_values_leave_immortality_open),
        cmocka_unit_test(a_removal_takes_descendants_along),
        cmocka_unit_test(keys_of_an_image_may_have_unknown_ties),
        cmocka_unit_test(a_failed_change_may_show_only_at_the_next_boot),
        cmocka_unit_test(names_what_is_wrong_with_a_queue),
        cmocka_unit_test(counts_identical_and_empty_entries),
        cmocka_unit_test(a_queue_that_overwrites_keeps_its_newest),
        cmocka_unit_test(a_rotation_drops_only_so_much),
        cmocka_unit_test(rot_excuses_loss_but_not_wrong_data),
        cmocka_unit_test(a_short_memory_still_knows_a_stale_value),
        cmocka_unit_test(every_bit_of_a_value_counts),
        cmocka_unit_test(agrees_with_a_list_of_states),
    };
    return cmocka_run_group_tests(tests, NULL, free_model);
}
