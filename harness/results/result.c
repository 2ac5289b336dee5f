#include "harness/results/result.h"

#include "harness/base/alloc.h"
#include "harness/base/rng.h"
#include "harness/scenario/scenario.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(OUTCOME_COUNT - OUTCOME_FIRST_VIOLATION == VIOLATION_COUNT,
               "the violations among the outcomes are those that a scenario can name");

const char *outcome_name(enum outcome outcome)
{
    if (outcome >= OUTCOME_FIRST_VIOLATION)
        return violation_names[outcome - OUTCOME_FIRST_VIOLATION];
    return outcome == OUTCOME_OLD ? "old" : "new";
}

const char *phase_name(enum phase phase)
{
    static const char *const names[PHASE_COUNT] = {"uncut", "sweep", "nested", "errors", "soak", "rot"};
    return names[phase];
}

static void raise_to(uint64_t *value, uint64_t other)
{
    if (other > *value)
        *value = other;
}

static void keep_worst(struct flash_cost *worst, const struct flash_cost *cost)
{
    raise_to(&worst->read_bytes, cost->read_bytes);
    raise_to(&worst->programmed_bytes, cost->programmed_bytes);
    raise_to(&worst->erases, cost->erases);
    raise_to(&worst->typical_ns, cost->typical_ns);
    raise_to(&worst->maximum_ns, cost->maximum_ns);
}

void tally_count(struct tally *tally, uint64_t cuts, uint64_t cuts_run,
                 const struct flash_cost *recovery)
{
    tally->cuts += cuts;
    tally->cuts_run += cuts_run;
    if (recovery == NULL)
        return;
    cost_add(&tally->total, recovery, cuts);
    keep_worst(&tally->worst, recovery);
}

static uint64_t packed(struct tally_key key)
{
    return (uint64_t)key.operation << 24 | (uint64_t)key.phase << 16 | (uint64_t)key.tear << 8 |
           key.outcome;
}

/* The slot that holds `key`, or the empty one where it belongs. A slot holds an index plus one. */
static uint32_t *find_slot(const struct result *result, struct tally_key key)
{
    const uint64_t wanted = packed(key);
    for (uint64_t probe = rng_mix(wanted);; probe++) {
        uint32_t *slot = &result->slots[probe & (result->slot_count - 1)];
        if (*slot == 0 || packed(result->tallies[*slot - 1].key) == wanted)
            return slot;
    }
}

static void grow_slots(struct result *result)
{
    free(result->slots);
    result->slot_count = result->slot_count == 0 ? 64 : result->slot_count * 2;
    result->slots = xcalloc(result->slot_count, sizeof *result->slots);
    for (size_t i = 0; i < result->tally_count; i++)
        *find_slot(result, result->tallies[i].key) = (uint32_t)i + 1;
}

struct tally *result_tally(struct result *result, struct tally_key key)
{
    if (result->tally_count * 2 >= result->slot_count)
        grow_slots(result);
    uint32_t *slot = find_slot(result, key);
    if (*slot == 0) {
        result->tallies = xgrow(result->tallies, &result->tally_capacity, result->tally_count + 1,
                                sizeof *result->tallies);
        result->tallies[result->tally_count++] = (struct tally){.key = key};
        *slot = (uint32_t)result->tally_count;
    }
    return &result->tallies[*slot - 1];
}

void result_add_tally(struct result *result, const struct tally *tally)
{
    struct tally *sum = result_tally(result, tally->key);
    sum->cuts += tally->cuts;
    sum->cuts_run += tally->cuts_run;
    cost_add(&sum->total, &tally->total, 1);
    keep_worst(&sum->worst, &tally->worst);
}

void result_add_operation(struct result *result, const struct result_operation *operation)
{
    result->operations = xgrow(result->operations, &result->operation_capacity,
                               result->operation_count + 1, sizeof *result->operations);
    result->operations[result->operation_count++] = *operation;
}

static struct result_cause *find_cause(struct result *result, const struct result_failure *failure)
{
    for (size_t i = 0; i < result->cause_count; i++)
        if (result->causes[i].kind == failure->kind && strcmp(result->causes[i].key, failure->key) == 0)
            return &result->causes[i];
    result->causes =
        xgrow(result->causes, &result->cause_capacity, result->cause_count + 1, sizeof *result->causes);
    struct result_cause *cause = &result->causes[result->cause_count++];
    *cause = (struct result_cause){.kind = failure->kind, .key = xstrdup(failure->key)};
    return cause;
}

static void free_example(struct result_example *example)
{
    free(example->cut);
    free(example->message);
    free(example->replay);
}

/* Cuts of equal order are told apart by their IDs, so that the order of arrival never shows. */
static bool comes_before(const struct result_failure *failure, const struct result_example *example)
{
    if (failure->order != example->order)
        return failure->order < example->order;
    return strcmp(failure->cut, example->cut) < 0;
}

void result_add_failure(struct result *result, const struct result_failure *failure)
{
    struct result_cause *cause = find_cause(result, failure);
    cause->cuts += failure->cuts;

    size_t place = 0;
    while (place < cause->example_count && !comes_before(failure, &cause->examples[place]))
        place++;
    if (place == RESULT_EXAMPLES ||
        (place > 0 && strcmp(cause->examples[place - 1].cut, failure->cut) == 0))
        return;
    if (cause->example_count == RESULT_EXAMPLES)
        free_example(&cause->examples[--cause->example_count]);
    memmove(&cause->examples[place + 1], &cause->examples[place],
            (cause->example_count++ - place) * sizeof *cause->examples);
    cause->examples[place] = (struct result_example){
        failure->order, xstrdup(failure->cut), xstrdup(failure->message), xstrdup(failure->replay)};
    if (place == 0) {
        free(cause->title);
        cause->title = xstrdup(failure->title);
    }
}

void result_free(struct result *result)
{
    for (size_t i = 0; i < result->cause_count; i++) {
        struct result_cause *cause = &result->causes[i];
        for (size_t j = 0; j < cause->example_count; j++)
            free_example(&cause->examples[j]);
        free(cause->key);
        free(cause->title);
    }
    free(result->causes);
    free(result->operations);
    free(result->tallies);
    free(result->slots);
    *result = (struct result){0};
}
