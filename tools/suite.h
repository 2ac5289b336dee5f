/* Runs a list of scenarios, one after another, and saves each as it ends.
 *
 * 1. Nothing is written until every scenario has been validated against its store.
 * 2. A run stays marked incomplete unless it reaches its end, so no way of dying leaves a pass.
 * 3. A first SIGINT, SIGTERM or SIGHUP saves what there is, and the process then ends by that signal.
 *    A second one ends it at once.
 */
#ifndef BROWNOUT_TOOLS_SUITE_H
#define BROWNOUT_TOOLS_SUITE_H

#include "harness/engine/engine.h"
#include "harness/scenario/scenario.h"
#include "tools/outputs.h"

struct suite_options {
    const char *command;
    struct outputs outputs;
    /* As the user gave them: `time_limit` is for the whole suite, and the callbacks are not set. */
    struct engine_options engine;
};

/* Returns the exit status, having printed any error. */
int suite_run(const struct scenario_list *scenarios, const struct suite_options *options);

#endif
