/* Results merge in any order; a time limit is shared fairly. */
#include "harness/base/rng.h"
#include "harness/results/budget.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

enum { CUTS = 5000, WORKERS = 3 };

static void count_cut(struct result *result, uint64_t cut)
{
    struct rng rng = {cut};
    const struct tally_key key = {(uint32_t)rng_below(&rng, 200), PHASE_SWEEP,
                                  (uint8_t)rng_below(&rng, 3), OUTCOME_NEW};
    const struct flash_cost cost = {.read_bytes = rng_below(&rng, 1000), .erases = cut % 2};
    tally_count(result_tally(result, key), 2, 1, &cost);
}

static void tallies_from_workers_add_up_to_one_run(void **state)
{
    struct result whole = {0};
    struct result merged = {0};
    struct result workers[WORKERS] = {0};
    for (uint64_t cut = 0; cut < CUTS; cut++) {
        count_cut(&whole, cut);
        count_cut(&workers[cut % WORKERS], cut);
    }
    for (size_t worker = WORKERS; worker-- > 0; result_free(&workers[worker]))
        for (size_t i = 0; i < workers[worker].tally_count; i++)
            result_add_tally(&merged, &workers[worker].tallies[i]);

    uint64_t cuts = 0;
    for (size_t i = 0; i < whole.tally_count; i++) {
        const struct tally *wanted = &whole.tallies[i];
        const struct tally *found = result_tally(&merged, wanted->key);
        assert_int_equal(found->cuts, wanted->cuts);
        assert_int_equal(found->cuts_run * 2, wanted->cuts);
        assert_memory_equal(&found->total, &wanted->total, sizeof found->total);
        assert_memory_equal(&found->worst, &wanted->worst, sizeof found->worst);
        cuts += found->cuts;
    }
    assert_int_equal(cuts, 2 * CUTS);
    assert_int_equal(merged.tally_count, whole.tally_count);
    assert_in_range(whole.tally_count, 590, 600);
    result_free(&whole);
    result_free(&merged);
}

static void a_cause_keeps_its_first_cuts_in_any_order_of_arrival(void **state)
{
    for (uint64_t stride = 1; stride < 11; stride++) {
        struct result result = {0};
        for (uint64_t i = 0; i < 22; i++) {
            const uint64_t order = (i * stride + 5) % 11;
            char cut[8];
            snprintf(cut, sizeof cut, "%u", (unsigned)order);
            result_add_failure(
                &result, &(struct result_failure){OUTCOME_LOST, "key", cut, 1, order, cut, "", ""});
        }
        result_add_failure(&result,
                           &(struct result_failure){OUTCOME_FLIP, "key", "", 1, 0, "0", "", ""});
        assert_int_equal(result.cause_count, 2);
        assert_int_equal(result.causes[0].cuts, 22);
        assert_string_equal(result.causes[0].title, "0");
        for (uint64_t i = 0; i < RESULT_EXAMPLES; i++)
            assert_int_equal(result.causes[0].examples[i].order, i);
        result_free(&result);
    }
}

static void small_scenarios_leave_their_time_to_large_ones(void **state)
{
    const struct budget budget = {.cuts = 1e6, .seconds = 10};
    const uint64_t large[] = {1000000000, 1000000000, 1000000000};
    const uint64_t mixed[] = {1000000000, 10, 1000000000, 10};
    assert_float_equal(budget_share(&budget, 60, large, 3), 20, 1e-6);
    assert_float_equal(budget_share(&budget, 60, mixed, 4), 30, 0.1);
    assert_float_equal(budget_share(&budget, 60, large, 1), 60, 1e-6);
    const struct budget overrunning = {.scenarios = 2, .overrun = 4};
    assert_float_equal(budget_share(&overrunning, 60, large, 3), 18, 1e-6);
    /* Zero would mean no limit. */
    assert_true(budget_share(&budget, -5, large, 3) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tallies_from_workers_add_up_to_one_run),
        cmocka_unit_test(a_cause_keeps_its_first_cuts_in_any_order_of_arrival),
        cmocka_unit_test(small_scenarios_leave_their_time_to_large_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
