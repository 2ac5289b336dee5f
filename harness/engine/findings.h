/* Gathers the workers' messages into a result, the same whatever order they come in. */
#ifndef HARNESS_ENGINE_FINDINGS_H
#define HARNESS_ENGINE_FINDINGS_H

#include "harness/engine/worker.h"

struct finding {
    uint64_t cause;
    uint64_t cuts;
    struct failure examples[RESULT_EXAMPLES]; /* those of lowest order, in order */
    size_t example_count;
};

/* Starts zeroed but for its first two fields. */
struct findings {
    const struct engine_options *options;
    struct result *result;
    struct finding *causes;
    size_t cause_count, cause_capacity;
    /* With --fail-fast, only what came before the first failure counts, so all else must wait. */
    struct message *held;
    size_t held_count, held_capacity;
};

void findings_add(struct findings *findings, const struct message *message);
/* Files all that tickets up to `last_ticket` found, describes their operations, and frees the rest. */
void findings_close(struct findings *findings, uint64_t last_ticket, const struct trace *trace);
/* Files a violation of the uncut run. */
void findings_file_uncut(const struct engine_options *options, const struct failure *failure,
                         struct result *result);

#endif
