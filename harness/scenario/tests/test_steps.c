/* Steps, from their YAML through the generator and back to YAML. */
#include "harness/base/hash.h"
#include "harness/scenario/tests/support.h"

#define EVERY_VERB                                                                                     \
    "[fill: {keys: 0..3, size: 0..40}, {repeat: 300, mix: [set: {key: 0..9, size: 0..40, parent: "     \
    "20..21},"                                                                                         \
    " set: {key: 5, text: \"a\\0b\", immortal: yes}, get: {key: 1..2}, remove: {key: 0..9}, clear,"    \
    " batch: [set: {key: 0..9, size: 1..9}, remove: {key: 30..33}], queued: [set: {key: 1, hex: ''}]," \
    " push: {size: 3, reserve: on}, pop, walk, rotate, rotate: {at_most: 2}, abandon: {size: 9},"      \
    " drain: {count: 1..3}, drain, relay: {size: 8}, step, reboot, sync, maintain]}]"

static size_t collect(const struct scenario *scenario, struct change *changes, size_t room)
{
    struct workload_cursor cursor;
    size_t count = 0;
    workload_start(&cursor, &scenario->workload);
    while (count < room && workload_next(&cursor, &changes[count])) {
        count++;
    }
    return count;
}

static uint64_t hash_call(uint64_t hash, const struct change *call)
{
    uint8_t bytes[64];
    value_write(&call->value, bytes);
    const uint32_t fields[] = {call->verb,       call->key,      call->count,  call->parent,
                               call->has_parent, call->immortal, call->reserve};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        hash = hash_number(hash, fields[i]);
    }
    return hash_bytes(hash, bytes, call->value.size);
}

static uint64_t hash_pass(const struct scenario *scenario)
{
    struct change changes[400];
    uint64_t hash = HASH_START;
    for (size_t i = 0, count = collect(scenario, changes, COUNT_OF(changes)); i < count; i++) {
        hash = hash_call(hash, &changes[i]);
        for (uint32_t j = 0; changes[i].edits && j < changes[i].count; j++) {
            struct change edit = change_edit(&changes[i], j);
            hash = hash_call(hash, &edit);
        }
    }
    return hash;
}

static void steps_run_in_order(void **state)
{
    assert_string_equal(
        story_of(load(STEPS("[{repeat: 2, steps: [pop, {repeat: 2, walk: {}}]}, factory_reset,"
                            " {repeat: 0, steps: [sync]}, {mix: [{weight: 0, pop: }, step]}]"))),
        "pop walk walk pop walk walk clear step");
    assert_string_equal(story_of(load(STEPS("[fill: {keys: 0xFFFFFFFE..0xFFFFFFFF, size: 0}]"))),
                        "set 4294967294/0 set 4294967295/0");
    assert_string_equal(story_of(load(STEPS("[]"))), "");
}

static void assert_bytes(const struct value *value, const char *bytes, uint32_t length)
{
    uint8_t written[8];
    assert_int_equal(value->size, length);
    value_write(value, written);
    assert_memory_equal(written, bytes, length);
}

static void literal_values_keep_their_bytes(void **state)
{
    struct change changes[5];
    const struct scenario *scenario =
        load(STEPS("[push: {text: 010}, push: {hex: 0011}, push: {text: \"a\\0\"},\n"
                   "    push: {hex: '0xDE, 0xad be:ef'}, push: {text: yes}]"));
    assert_int_equal(collect(scenario, changes, 5), 5);
    assert_bytes(&changes[0].value, "010", 3);
    assert_bytes(&changes[1].value, "\x00\x11", 2);
    assert_bytes(&changes[2].value, "a", 2);
    assert_bytes(&changes[3].value, "\xDE\xAD\xBE\xEF", 4);
    assert_bytes(&changes[4].value, "yes", 3);
    assert_true(changes[3].position.line == 5 && changes[3].position.column == 5 &&
                changes[3].index == 3);
}

static void weights_and_ranges_are_fair(void **state)
{
    struct workload_facts facts;
    workload_survey(
        &load(STEPS("[{repeat: 100000, mix: [{weight: 0.9, set: {key: 10..19, size: 4..64}},"
                    " {weight: 0.1, get: {key: 500}}]}]"))
             ->workload,
        &facts);
    assert_in_range(facts.changes, 89500, 90500);
    assert_int_equal(facts.verb_calls[VERB_GET], facts.calls - facts.changes);
    assert_in_range(facts.user_bytes * 10 / facts.changes, 337, 342);
    assert_true(facts.longest_value == 64 && facts.key_count == 11);
    assert_true(facts.keys[0] == 10 && facts.keys[10] == 500);
    assert_true(facts.first_use[VERB_GET].line == 4 && !facts.first_use[VERB_POP].file);
    workload_facts_free(&facts);
}

static void later_passes_repeat_the_picks_without_the_fill(void **state)
{
    const struct scenario *scenario = load(
        STEPS("[fill: {keys: 0..1, size: 8}, reboot, {repeat: 3, set: {key: 0..999999, size: 8}}]"));
    struct workload_cursor cursor;
    struct change changes[10];
    workload_start(&cursor, &scenario->workload);
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct workload_cursor copy = cursor;
        struct change again;
        assert_true(workload_next_endless(&cursor, &changes[i]) &&
                    workload_next_endless(&copy, &again));
        assert_int_equal(hash_call(0, &changes[i]), hash_call(0, &again));
    }
    assert_true(changes[6].verb == VERB_REBOOT && changes[9].index == 9);
    assert_int_equal(changes[9].key, changes[5].key);
    assert_int_not_equal(hash_call(0, &changes[9]), hash_call(0, &changes[5]));
    workload_start(&cursor, &load(STEPS("[{repeat: 0, steps: [pop]}]"))->workload);
    assert_false(workload_next_endless(&cursor, changes));
}

/* Users keep cut IDs and figures, which hold only while a seed gives the same bytes. */
static void the_stream_is_frozen(void **state)
{
    assert_int_equal(hash_pass(load(STEPS(EVERY_VERB))), UINT64_C(0xB2B1735A0CAE343E));
    assert_int_not_equal(hash_pass(load_with(STEPS(EVERY_VERB), SETS("workload.seed=2"))),
                         hash_pass(load(STEPS(EVERY_VERB))));
}

static const char *written(const struct scenario *scenario, const char *path, struct text *out)
{
    struct change changes[400];
    text_clear(out);
    scenario_write(out, scenario, changes, collect(scenario, changes, COUNT_OF(changes)), path);
    return out->data;
}

static void a_written_scenario_reads_back_the_same(void **state)
{
    static const char *const settings[] = {
        "name=\"`a`: \\\"b\\\" # \\u2028\"",
        "flash={chip: stm32f407, reprogram_firms: no, wear_out: yes, bit_rot: 2}",
        "store={plugin: x.so, options: {'a b': 0x10}, keeps: 0, fills: yes}",
        "cuts={tears: [whole, unstable], depth: 2, after: 0, soak: 3, errors: on, sample: 12.5%}",
        "duty={changes_per_day: 0.1, boots_per_day: 2}",
        "expect={max_stall: 41us, violation: hang}",
        NULL};
    save("x.so", "");
    save("sub/x", "");
    const struct scenario *original = load_with(STEPS(EVERY_VERB), settings);
    struct text text = {0};
    assert_non_null(strstr(written(original, "sub/s.yaml", &text), "plugin: \"/"));
    const struct scenario *copy = load(written(original, "s.yaml", &text));
    assert_int_equal(hash_pass(copy), hash_pass(original));
    assert_string_equal(copy->name, original->name);
    assert_string_equal(copy->store.plugin, "./x.so");
    assert_string_equal(copy->store.options[0].spelling, "0x10");
    assert_memory_equal(copy->flash.erase_times, original->flash.erase_times,
                        3 * sizeof(struct figure));
    const char *same_steps = "workload.steps=" EVERY_VERB;
    assert_int_equal(load_with(text.data, SETS(same_steps))->fingerprint, original->fingerprint);
    text_free(&text);
}

static void mistakes_are_named(void **state)
{
    static const char *const cases[][2] = {
        {STEPS("[set: {size: 1}]"), "s.yaml:4:11: set needs 'key'"},
        {STEPS("[push]"), "push needs exactly one of 'size', 'text' and 'hex'"},
        {STEPS("[push: {size: 1, text: a}]"), "push needs exactly one of"},
        {STEPS("[push: {hex: abc}]"), "'abc' is not pairs of hexadecimal digits"},
        {STEPS("[remove: 3]"), "remove takes a mapping, as in {key: 3}"},
        {STEPS("[fill: {key: 1, size: 1}]"), "did you mean 'keys'?"},
        {STEPS("[pop: {count: 1}]"), "unknown key 'count'; pop takes none"},
        {STEPS("[{pop: , walk: }]"), "a step does one thing"},
        {STEPS("[repeat: 3]"), "a step needs a verb"},
        {STEPS("[{repeat: 3, steps: []}]"), "steps needs a list with at least one step"},
        {STEPS("[{weight: 2, pop: }]"), "belongs on a step of a 'mix'"},
        {STEPS("[mix: [{weight: 0, pop: }]]"), "every weight in this mix is 0"},
        {STEPS("[batch: [pop]]"), "batch holds only plain 'set' and 'remove' steps"},
        {STEPS("[set: {key: 1, size: 1, parent: 2, immortal: yes}]"),
         "cannot be immortal and have a parent"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        refuse(cases[i][0], cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(steps_run_in_order),          TEST(literal_values_keep_their_bytes),
        TEST(weights_and_ranges_are_fair), TEST(later_passes_repeat_the_picks_without_the_fill),
        TEST(the_stream_is_frozen),        TEST(a_written_scenario_reads_back_the_same),
        TEST(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
