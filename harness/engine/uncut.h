/* The run without faults: it is checked, metered and traced, and shows the store's room. */
#ifndef HARNESS_ENGINE_UNCUT_H
#define HARNESS_ENGINE_UNCUT_H

#include "harness/engine/audit.h"
#include "harness/engine/device.h"

/* A program or an erase. Its bytes are not kept: a worker gets them from the store as it walks. */
struct operation {
    uint32_t address, length;
    uint64_t step;    /* steps of the workload taken before its call */
    uint64_t change;  /* changes made before its call */
    const char *verb; /* of its call */
    bool erase;
    bool compacts; /* its call erases a page */
};

/* Starts as {0}. */
struct trace {
    struct operation *operations;
    size_t count, capacity;
    uint64_t steps, changes;
};

struct uncut {
    struct device *device;
    const struct engine_options *options; /* optional: for its stop flag and progress */
    struct meter *meter;                  /* optional */
    struct trace *trace;                  /* optional; operations are kept only if they will be cut */
    uint64_t most_steps;                  /* 0 for the whole workload */
    bool for_image;                       /* end with a sync, in place of the last mount */
    struct audit audit;                   /* the run's own; starts as {0} */
};

enum uncut_end {
    UNCUT_PASSED,
    UNCUT_FAILED,   /* see the device's report */
    UNCUT_REJECTED, /* the scenario asks what the store cannot do; see `error` */
    UNCUT_STOPPED
};

enum uncut_end uncut_run(struct uncut *uncut, struct error *error);

#endif
