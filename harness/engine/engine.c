/* `run` and `check`: the uncut run, then a plan, then the workers. */
#include "harness/engine/engine.h"

#include "harness/base/clock.h"
#include "harness/engine/child.h"
#include "harness/engine/crew.h"
#include "harness/engine/findings.h"
#include "harness/engine/rehearsal.h"

#include <stdlib.h>

static enum engine_status run_cuts(struct subject *subject, const struct trace *trace, double branching,
                                   const struct engine_options *options, double deadline,
                                   struct result *result, struct error *error)
{
    struct plan plan;

    guard_calibrate();
    plan_make(&plan, subject, trace);
    plan.branching = branching;
    sampling_choose(&plan);
    if (options->shards > 1)
        plan_shard(&plan, options->shard, options->shards);
    if (deadline > 0)
        sampling_rounds(&plan);

    enum engine_status status = crew_run(subject, &plan, options, deadline, result, error);
    plan_free(&plan);
    return status;
}

static enum engine_status run_subject(struct subject *subject, const struct engine_options *options,
                                      struct meter *meter, struct result *result, struct error *error)
{
    double deadline = options->time_limit > 0 ? clock_seconds() + options->time_limit : 0;
    struct rehearsal rehearsal = {0};
    enum engine_status status = ENGINE_OK;

    if (options->checked && !options->checked->uncut_fails)
        rehearsal.count = *options->checked;
    else
        status = rehearse(subject, options->stop, &rehearsal, error);
    if (status != ENGINE_OK)
        return status;
    if (rehearsal.died)
        findings_file_uncut(options, &rehearsal.desk.report.failure, result);
    result->interrupted = options->stop && *options->stop;
    if (rehearsal.died || result->interrupted)
        return ENGINE_OK;

    struct report report = {0};
    struct trace trace = {0};
    struct device *device = device_new(subject, &report);
    if (subject->scenario->cuts.depth > 0 && !options->no_skip && !options->replay)
        sim_trap_mapped(device->sim);

    enum uncut_end end = uncut_run(
        &(struct uncut){.device = device, .options = options, .meter = meter, .trace = &trace}, error);
    subject->reads_mapped = sim_mapped_in_use(device->sim);
    device_free(device);

    if (end == UNCUT_PASSED)
        status = run_cuts(subject, &trace, rehearsal.count.branching, options, deadline, result, error);
    else if (end == UNCUT_FAILED)
        findings_file_uncut(options, &report.failure, result);
    else if (end == UNCUT_STOPPED)
        result->interrupted = true;
    else
        status = ENGINE_BAD_INPUT;
    free(trace.operations);
    return status;
}

enum engine_status engine_run(const struct scenario *scenario, struct plugin *plugin,
                              const struct engine_options *options, struct meter *meter,
                              struct result *result, struct error *error)
{
    struct subject subject;
    enum engine_status status = subject_open(&subject, scenario, plugin, error)
                                    ? run_subject(&subject, options, meter, result, error)
                                    : ENGINE_BAD_INPUT;

    subject_close(&subject);
    return status;
}

enum engine_status engine_check(const struct scenario *scenario, struct plugin *plugin,
                                struct engine_count *count, struct error *error)
{
    struct subject subject;
    struct rehearsal rehearsal;
    enum engine_status status = subject_open(&subject, scenario, plugin, error)
                                    ? rehearse(&subject, NULL, &rehearsal, error)
                                    : ENGINE_BAD_INPUT;

    if (status == ENGINE_OK)
        *count = rehearsal.count;
    subject_close(&subject);
    return status;
}
