/* Makes a failing scenario smaller, for as long as it still fails with the same cause.
 *
 * Each candidate is written as YAML and read back before it is tried. So the file that results fails
 * at the cut that is reported, whatever the writer or the engine make of it.
 */
#ifndef HARNESS_EXPLAIN_SHRINK_H
#define HARNESS_EXPLAIN_SHRINK_H

#include "harness/base/text.h"
#include "harness/engine/engine.h"

struct shrink_job {
    const struct scenario *scenario;
    struct plugin *plugin;
    const struct failure *failure;
    const char *path; /* where the result is to be saved, for the paths inside it */
    double seconds;   /* after which the best so far is the result */
    void (*progress)(uint64_t tries, uint64_t changes); /* optional */
};

struct shrunk {
    struct text yaml; /* the caller frees it */
    struct failure failure;
    uint64_t changes_before, changes;
    bool ran_out_of_time;
};

bool shrink(const struct shrink_job *job, struct shrunk *shrunk, struct error *error);

#endif
