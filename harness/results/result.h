/* What the cuts of one scenario found.
 *
 * 1. Every figure is a sum, a maximum or the first few of an order, so results merge in any order
 *    and give the same answer for any number of workers or shards.
 * 2. Memory follows the number of flash operations that were cut, never the number of cuts.
 * 3. A zeroed `struct result` is empty and ready for use.
 */
#ifndef HARNESS_RESULTS_RESULT_H
#define HARNESS_RESULTS_RESULT_H

#include "harness/results/cost.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How a cut ended. */
enum outcome {
    OUTCOME_OLD, /* passed, without the change in flight (or none was in flight) */
    OUTCOME_NEW, /* passed, with the change in flight */
    OUTCOME_LOST,
    OUTCOME_CORRUPT,
    OUTCOME_FLIP,
    OUTCOME_UNMOUNTABLE,
    OUTCOME_STUCK,
    OUTCOME_RULE,
    OUTCOME_HANG,
    OUTCOME_CRASH,
    OUTCOME_COUNT,
    OUTCOME_FIRST_VIOLATION = OUTCOME_LOST
};

/* The part of the test that a cut belongs to. */
enum phase {
    PHASE_UNCUT,  /* a violation in the run without faults, which is not counted as a cut */
    PHASE_SWEEP,  /* depth 1 */
    PHASE_NESTED, /* depth 2 and more, filed under the operation and tear of the first cut */
    PHASE_ERRORS,
    PHASE_SOAK,
    PHASE_ROT,
    PHASE_COUNT
};

#define RESULT_NO_OPERATION UINT32_MAX /* for soak, bit rot and the uncut run */
#define RESULT_NO_TEAR UINT8_MAX
#define RESULT_EXAMPLES 3 /* failures kept for each cause */

struct tally_key {
    uint32_t operation; /* index in the trace; the cut at the very end has the trace's length */
    uint8_t phase;      /* enum phase */
    uint8_t tear;       /* simflash's number for it */
    uint8_t outcome;    /* enum outcome */
};

/* All the cuts that share a key. Plain data: a worker can send it down a pipe. */
struct tally {
    struct tally_key key;
    uint64_t cuts;           /* covered */
    uint64_t cuts_run;       /* executed; the rest were proved equal to another */
    struct flash_cost total; /* the first mount after each cut, summed over `cuts` */
    struct flash_cost worst; /* the same, as the maximum of each field */
};

enum operation_kind { OPERATION_PROGRAM, OPERATION_ERASE, OPERATION_END };

/* One entry of the trace, as the database describes it. */
struct result_operation {
    uint32_t index;
    enum operation_kind kind;
    uint32_t address;
    uint32_t length;
    uint64_t change;      /* changes finished before it began */
    const char *activity; /* static text: "mount", "set", ... */
};

struct result_example {
    uint64_t order; /* place among all cuts of the scenario, whatever the jobs or shards */
    char *cut;      /* the ID for `replay` */
    char *message;
    char *replay; /* a shell command */
};

/* The failures that have one cause. */
struct result_cause {
    enum outcome kind;
    char *key;   /* equal for equal causes, in every worker and shard */
    char *title; /* one line; the one that came with the first example */
    uint64_t cuts;
    struct result_example examples[RESULT_EXAMPLES]; /* those of lowest order, in order */
    size_t example_count;
};

/* The argument of `result_add_failure`. Its strings are copied. */
struct result_failure {
    enum outcome kind;
    const char *key;
    const char *title;
    uint64_t cuts; /* added to the cause; 0 adds only an example */
    uint64_t order;
    const char *cut;
    const char *message;
    const char *replay;
};

struct result {
    struct tally *tallies; /* in no order */
    size_t tally_count;
    struct result_operation *operations;
    size_t operation_count;
    struct result_cause *causes; /* in no order */
    size_t cause_count;

    /* This shard's cuts that sampling, the time limit or --fail-fast left out. Nested cuts may be
     * estimated. All zero means exhaustive. */
    uint64_t left_out[PHASE_COUNT];
    bool interrupted; /* a signal ended the work early */

    size_t tally_capacity, operation_capacity, cause_capacity;
    uint32_t *slots; /* hash index of `tallies` */
    size_t slot_count;
};

const char *outcome_name(enum outcome outcome); /* "old", "new", "lost", ... */
const char *phase_name(enum phase phase);

/* Counts `cuts` cuts that ended alike, `cuts_run` of which were executed. `recovery` is the cost of
 * one such cut's first mount, or NULL where it did not finish. */
void tally_count(struct tally *tally, uint64_t cuts, uint64_t cuts_run,
                 const struct flash_cost *recovery);

/* The tally for `key`, new and zero if need be. Valid until the next call that adds to `result`. */
struct tally *result_tally(struct result *result, struct tally_key key);
/* Merges in a tally from a worker. */
void result_add_tally(struct result *result, const struct tally *tally);

/* Describes an operation. Call it once for each that has a tally; others are not stored. */
void result_add_operation(struct result *result, const struct result_operation *operation);

/* Files a failure under its cause. Violations are counted from the tallies, not from here. */
void result_add_failure(struct result *result, const struct result_failure *failure);

void result_free(struct result *result);

#endif
