/* The steps of a workload, as a tree. The scenario reader builds it and the generator walks it.
 *
 * 1. The root is a STEP_LIST of one round.
 * 2. Lists and mixes nest at most WORKLOAD_MAX_NESTING deep below the root.
 * 3. A mix has at least one child, and `weight_sum` rises strictly along its children.
 */
#ifndef HARNESS_WORKLOAD_STEP_H
#define HARNESS_WORKLOAD_STEP_H

#include "harness/workload/workload.h"

/* Both ends are included. */
struct range {
    uint32_t low;
    uint32_t high;
};

/* One row of a recording. */
struct recorded_call {
    enum verb verb;
    uint32_t key;
    uint32_t size;
    uint32_t line;
};

enum step_kind {
    STEP_CALL,     /* one verb */
    STEP_FILL,     /* a set for each key in `key` */
    STEP_LIST,     /* `rounds` times, every child in turn */
    STEP_MIX,      /* `rounds` times, one child picked by weight */
    STEP_RECORDING /* every row in turn; `rows_file` is where they came from */
};

struct step {
    enum step_kind kind;
    enum verb verb;
    struct position position;
    uint64_t weight_sum; /* in a mix: of this step and those before it */

    struct range key;
    struct range size;
    struct range parent;
    struct range count;
    const uint8_t *literal; /* of `size.low` bytes, or NULL */
    bool has_parent;
    bool immortal;
    bool reserve;

    uint32_t rounds;
    uint32_t length;             /* of `children` or `rows` */
    const struct step *children; /* of a list or a mix, or the edits of a batch */
    const struct recorded_call *rows;
    const char *rows_file;
};

#endif
