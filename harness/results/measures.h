/* What the meter found. */
#ifndef HARNESS_RESULTS_MEASURES_H
#define HARNESS_RESULTS_MEASURES_H

#include "harness/results/histogram.h"
#include "harness/results/history.h"
#include "harness/results/meter.h"
#include "harness/results/trend.h"

#include <stddef.h>

struct page_use {
    uint32_t erases;
    uint64_t programmed_bytes;
};

struct verb_times {
    const char *verb;
    struct histogram *ns; /* one for each basis */
};

/* Of the workload and its continuation together. */
struct wear {
    uint32_t worst_page;
    uint32_t worst_erases;
    bool steady_known;
    bool settled;   /* a longer run would not move the rate */
    bool cut_short; /* the continuation ended before the meter had enough */
    bool ceased;    /* the store has stopped writing */
    struct steady_state steady;
    bool worn_out; /* a page reached its rating, after `worn_out_changes` */
    uint64_t worn_out_changes;
    uint64_t changes;
};

struct measures {
    struct usage usage;
    uint32_t worst_page_erases;
    struct page_use *pages;
    struct history history;
    struct verb_times *verbs;
    size_t verb_count;
    struct flash_cost last_mount;
    struct wear wear;
};

/* Ends the metering; call it once. The answer lives as long as the meter. */
const struct measures *meter_finish(struct meter *meter);

#endif
