/* A workload that was recorded on a device, as CSV: operation, key, size and an optional time. */
#ifndef HARNESS_SCENARIO_RECORDING_H
#define HARNESS_SCENARIO_RECORDING_H

#include "harness/base/alloc.h"
#include "harness/workload/step.h"

struct recording {
    const char *path;
    const struct recorded_call *rows;
    uint32_t count; /* at least 1 */
    uint32_t changes;
    struct range keys;
    double seconds; /* that the rows stand for, at their mean spacing; 0 without times */
    uint64_t hash;  /* of the rows, times aside */
};

/* Parses UTF-8 from `decode_text`. `path` must last as long as the arena. */
bool recording_parse(struct recording *recording, struct arena *arena, const char *path,
                     const char *text, struct error *error);

#endif
