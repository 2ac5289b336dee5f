/* The calls that work in this process: `replay`, the search that shrinks a failure, and `image`. */
#include "harness/engine/engine.h"

#include "harness/engine/faults.h"
#include "harness/engine/rehearsal.h"
#include "harness/results/meter.h"

#include <stdlib.h>
#include <string.h>

/* A subject on one device. */
struct rig {
    struct subject subject;
    struct desk desk;
    struct device *device;
    struct trace trace;
};

static struct rig *rig_open(const struct scenario *scenario, struct plugin *plugin, struct error *error)
{
    struct rig *rig = xcalloc(1, sizeof *rig);

    if (subject_open(&rig->subject, scenario, plugin, error)) {
        rig->device = device_new(&rig->subject, &rig->desk.report);
        return rig;
    }
    subject_close(&rig->subject);
    free(rig);
    return NULL;
}

static enum engine_status rig_close(struct rig *rig, enum engine_status status)
{
    device_free(rig->device);
    subject_close(&rig->subject);
    free(rig->trace.operations);
    free(rig);
    return status;
}

static enum engine_status run_uncut(struct rig *rig, struct uncut uncut, struct verdict *verdict,
                                    struct error *error)
{
    uncut.device = rig->device;

    enum uncut_end end = uncut_run(&uncut, error);
    verdict->failure = rig->desk.report.failure;
    verdict->outcome = end == UNCUT_FAILED ? verdict->failure.kind : OUTCOME_OLD;
    return end == UNCUT_REJECTED ? ENGINE_BAD_INPUT : ENGINE_OK;
}

/* ---- replay ---- */

static enum engine_status replay_uncut(struct rig *rig, struct verdict *verdict, struct error *error)
{
    const struct scenario *scenario = rig->subject.scenario;
    struct meter *meter = scenario->until_worn_out ? meter_new(scenario) : NULL;
    enum engine_status status = run_uncut(rig, (struct uncut){.meter = meter}, verdict, error);

    if (meter)
        meter_free(meter);
    return status;
}

static enum engine_status replay_fault(struct rig *rig, const struct cut *cut, struct verdict *verdict,
                                       struct error *error)
{
    /* The store's room is learnt in a child, so that a debugger sees the one run that matters. */
    struct rehearsal *rehearsal = xmalloc(sizeof *rehearsal);
    struct scenario plain = *rig->subject.scenario;
    struct subject understudy = rig->subject;
    struct ending ending;
    char text[CUT_TEXT_SIZE];

    plain.cuts.depth = 1;
    plain.cuts.sample_cuts = 0;
    plain.cuts.sample_share = 0;
    understudy.scenario = &plain;

    enum engine_status status = rehearse(&understudy, NULL, rehearsal, error);
    rig->subject.room = rehearsal->room;
    rig->subject.rules.short_memory = false;
    free(rehearsal);
    if (status != ENGINE_OK)
        return status;
    if (!faults_replay(rig->device, cut, &ending)) {
        error_input(error, "the scenario '%s' has no cut %s", plain.name, cut_format(cut, text));
        return ENGINE_BAD_INPUT;
    }
    *verdict = (struct verdict){ending.outcome, rig->desk.report.failure};
    return ENGINE_OK;
}

enum engine_status engine_replay(const struct scenario *scenario, struct plugin *plugin,
                                 const struct cut *cut, engine_observer *observer, void *context,
                                 struct verdict *verdict, struct error *error)
{
    struct rig *rig = rig_open(scenario, plugin, error);

    if (!rig)
        return ENGINE_BAD_INPUT;
    rig->device->observer = observer;
    rig->device->observer_context = context;
    return rig_close(rig, cut->kind == CUT_UNCUT ? replay_uncut(rig, verdict, error)
                                                 : replay_fault(rig, cut, verdict, error));
}

/* ---- shrinking ---- */

struct hunt {
    const struct engine_search *search;
    const struct desk *desk;
    struct verdict *verdict;
};

static bool is_like(const struct engine_search *search, const struct failure *failure)
{
    return failure->kind == search->like->kind && failure->cut.kind == search->like->cut.kind &&
           (!search->accept || search->accept(search->context, failure));
}

static bool hunt_is_over(void *context)
{
    const struct hunt *hunt = context;

    return is_violation(hunt->verdict->outcome) ||
           (hunt->search->most_cuts > 0 && hunt->desk->executed >= hunt->search->most_cuts);
}

static void consider(void *context, const struct failure *failure)
{
    struct hunt *hunt = context;

    if (is_like(hunt->search, failure))
        *hunt->verdict = (struct verdict){failure->kind, *failure};
}

static void search_cuts(struct rig *rig, const struct engine_search *search, struct verdict *verdict)
{
    static const enum phase phases[] = {[CUT_POWER] = PHASE_SWEEP,
                                        [CUT_ERROR] = PHASE_ERRORS,
                                        [CUT_SOAK] = PHASE_SOAK,
                                        [CUT_ROT] = PHASE_ROT};
    const struct cut *like = &search->like->cut;
    struct hunt hunt = {search, &rig->desk, verdict};
    struct plan plan;

    plan_make(&plan, &rig->subject, &rig->trace);

    struct sweep *sweep = sweep_new(&plan, &rig->subject, &rig->desk, false, true);
    sweep->context = &hunt;
    sweep->halted = hunt_is_over;
    sweep->failed = consider;
    if (like->kind == CUT_POWER) {
        sweep->depth = like->depth;
        for (uint32_t level = 0; level < like->depth; level++)
            sweep->tears[level] = 1U << like->points[level].tear;
    }
    for (size_t i = plan.unit_count; i-- > 0 && !hunt_is_over(&hunt) && !sweep->diverged;)
        if (plan.units[i].phase == phases[like->kind])
            sweep_unit(sweep, &plan.units[i], (struct band){0, KEY_LIMIT});
    sweep_free(sweep);
    plan_free(&plan);
}

enum engine_status engine_search(const struct scenario *scenario, struct plugin *plugin,
                                 const struct engine_search *search, struct verdict *verdict,
                                 struct error *error)
{
    struct rig *rig = rig_open(scenario, plugin, error);

    verdict->outcome = OUTCOME_OLD;
    if (!rig)
        return ENGINE_BAD_INPUT;

    enum engine_status status = run_uncut(rig, (struct uncut){.trace = &rig->trace}, verdict, error);
    if (is_violation(verdict->outcome)) {
        if (!is_like(search, &verdict->failure))
            verdict->outcome = OUTCOME_OLD;
    } else if (status == ENGINE_OK && search->like->cut.kind != CUT_UNCUT) {
        guard_calibrate();
        search_cuts(rig, search, verdict);
    }
    return rig_close(rig, ENGINE_OK);
}

/* ---- image ---- */

enum engine_status engine_image(const struct scenario *scenario, struct plugin *plugin, uint8_t **image,
                                uint32_t *size, struct verdict *verdict, struct error *error)
{
    struct rig *rig = rig_open(scenario, plugin, error);

    *image = NULL;
    *size = scenario->flash.size;
    if (!rig)
        return ENGINE_BAD_INPUT;

    enum engine_status status = run_uncut(rig, (struct uncut){.for_image = true}, verdict, error);
    if (status == ENGINE_OK && !is_violation(verdict->outcome))
        *image = memcpy(xmalloc(*size), bo_sim_image(rig->device->sim), *size);
    return rig_close(rig, status);
}
