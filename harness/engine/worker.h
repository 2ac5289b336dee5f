/* A worker process: takes units by ticket, and sends what it finds down a pipe.
 * A ticket is a round's number times the plan's units, plus a unit's place.
 */
#ifndef HARNESS_ENGINE_WORKER_H
#define HARNESS_ENGINE_WORKER_H

#include "harness/engine/sweep.h"

#include <stdatomic.h>

enum { MESSAGE_TALLIES = 8, OUTBOX_MESSAGES = 4, BENCH_CAUSES = 64 };

/* Small enough for a pipe to carry whole. */
struct message {
    enum { MESSAGE_TALLY, MESSAGE_FAILURE, MESSAGE_MORE_FAILURES } kind;
    uint64_t ticket;
    uint64_t cause;
    uint64_t count; /* tallies, or failures */
    union {
        struct tally tallies[MESSAGE_TALLIES];
        struct failure failure;
    };
};

/* One worker's share of the memory that all can see. It outlives the worker. */
struct bench {
    struct desk desk;
    uint64_t ticket;
    bool finished, diverged;
    /* Tallies wait here, as waking the parent for each unit would cost more than a cut. */
    struct message outbox[OUTBOX_MESSAGES];
    size_t outbox_tallies;
    /* Of the present unit. Only the first few failures of a cause are sent whole. */
    struct bench_cause {
        uint64_t key, cause, count;
    } causes[BENCH_CAUSES];
    size_t cause_count;
};

/* The memory that all can see. */
struct floor {
    _Atomic uint64_t next_ticket;
    _Atomic uint64_t last_ticket; /* later ones are not wanted */
    _Atomic bool halt, halt_soak;
    struct bench benches[];
};

struct worker {
    struct subject *subject;
    const struct plan *plan;
    const struct engine_options *options;
    struct floor *floor;
    struct bench *bench;
    int pipe;
};

/* The body of a child; `worker` is a `struct worker`. */
void worker_run(void *context, int pipe);

#endif
