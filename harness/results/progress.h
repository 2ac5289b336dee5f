/* One line on standard error that says how far the work is. It shows only on a terminal, and only
 * once the work has taken long enough to wonder about.
 */
#ifndef HARNESS_RESULTS_PROGRESS_H
#define HARNESS_RESULTS_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. */
struct progress {
    double deadline; /* by `clock_seconds`; 0 for none */

    /* The scenario in hand. */
    const char *name;
    size_t number, count;
    uint64_t cuts_after; /* in the scenarios that follow it */

    double started, cuts_started, drawn;
    bool visible;
};

void progress_start(struct progress *progress, const char *name, size_t number, size_t count,
                    uint64_t cuts_after);
/* `done` of `total` cuts; with a total of 0, changes of the uncut run. */
void progress_update(struct progress *progress, uint64_t done, uint64_t total);
/* Takes the line away, before anything else is printed. */
void progress_clear(struct progress *progress);

#endif
