/* Runs a plan on worker processes.
 *
 * 1. A worker that dies or wedges in a cut costs that cut: another takes over its bench.
 * 2. A death that looks like a kill from outside is tried again. Unless the same cut then kills again,
 *    the run is broken, whatever else it finds.
 */
#ifndef HARNESS_ENGINE_CREW_H
#define HARNESS_ENGINE_CREW_H

#include "harness/engine/sampling.h"

/* `deadline` is by `clock_seconds`, or 0 for none. */
enum engine_status crew_run(struct subject *subject, const struct plan *plan,
                            const struct engine_options *options, double deadline,
                            struct result *result, struct error *error);

#endif
