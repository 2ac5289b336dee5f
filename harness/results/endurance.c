#include "harness/results/endurance.h"

#include "harness/scenario/scenario.h"

#include <math.h>

static const double days_per_year = 365.25;
/* A rate whose two halves differ by more than this is called rough. */
static const double rough_drift = 0.04;

static double ratio(uint64_t part, uint64_t whole)
{
    return whole > 0 ? (double)part / (double)whole : NAN;
}

/* Rates between two moments of the run. */
static void add_rates(struct endurance *endurance, const struct usage *from, const struct usage *to)
{
    const struct flash_cost cost = cost_since(&to->cost, &from->cost);
    const uint64_t user_bytes = to->user_bytes - from->user_bytes;
    endurance->write_amplification = ratio(cost.programmed_bytes, user_bytes);
    endurance->erase_amplification = ratio(to->erased_bytes - from->erased_bytes, user_bytes);
    endurance->bytes_per_boot =
        ratio(to->boot_programmed_bytes - from->boot_programmed_bytes, to->boots - from->boots);
}

/* The rest of the way is covered at the steady rate. So is the start, if it lacked the duty's boots. */
static double projected_changes(const struct scenario *scenario, const struct steady_state *steady)
{
    const uint32_t rating = scenario->flash.endurance;
    if (scenario->duty.boots_per_day > 0 || steady->to.erases > rating)
        return steady->changes_per_erase * rating;
    return (double)steady->to.usage.changes + steady->changes_per_erase * (rating - steady->to.erases);
}

static void add_steady_state(struct endurance *endurance, const struct scenario *scenario,
                             const struct steady_state *steady)
{
    const struct usage *from = &steady->from.usage;
    const struct usage *to = &steady->to.usage;
    const struct flash_cost cost = cost_since(&to->cost, &from->cost);
    const uint64_t worst_erases = steady->to.erases - steady->from.erases;
    add_rates(endurance, from, to);
    endurance->steady_from = (double)from->changes;
    endurance->steady_to = (double)to->changes;
    endurance->changes_per_erase = steady->changes_per_erase;
    endurance->wear_spread = fmax(1, ratio(worst_erases * scenario->flash.pages, cost.erases));
    if (scenario->flash.endurance > 0)
        endurance->life_changes = projected_changes(scenario, steady);
    if (scenario->duty.changes_per_day > 0)
        endurance->energy_mj_per_day = cost_millijoules(&cost, &scenario->flash) /
                                       (double)(to->changes - from->changes) *
                                       scenario->duty.changes_per_day;
}

static void describe_projection(struct text *note, const struct measures *measures)
{
    const struct wear *wear = &measures->wear;
    if (wear->worn_out) {
        text_add(note, "Measured: the first page reached its rating after ");
        text_add_count(note, wear->worn_out_changes);
        text_add(note, " changes.");
        return;
    }
    text_add(note, "Projected from ");
    text_add_count(note, wear->steady.to.erases - wear->steady.from.erases);
    text_add(note, " erases of the most worn page, between changes ");
    text_add_count(note, wear->steady.from.usage.changes);
    text_add(note, " and ");
    text_add_count(note, wear->steady.to.usage.changes);
    if (wear->steady.to.usage.changes > measures->usage.changes)
        text_add(note, " of the workload repeated");
    if (wear->cut_short) {
        text_add(note, "; the run could not go on past change ");
        text_add_count(note, wear->changes);
    } else if (wear->steady.drift > rough_drift) {
        text_add(note, "; the rate had not settled");
    }
    text_add(note, wear->cut_short || wear->steady.drift > rough_drift ? ", so this is rough." : ".");
}

/* Returns the status. */
static const char *describe(struct text *note, const struct scenario *scenario,
                            const struct measures *measures)
{
    const struct wear *wear = &measures->wear;
    if (scenario->duty.changes_per_day <= 0) {
        text_add(note, "The scenario has no duty, so life cannot be given in years.");
        return "no_duty";
    }
    if (scenario->flash.endurance == 0) {
        text_add(note, "The chip's endurance is unknown: give flash.endurance.");
        return "no_rating";
    }
    if (wear->ceased && !wear->worn_out) {
        text_add(note, "Repeating the workload writes nothing more, so the flash does not wear.");
        return "no_wear";
    }
    if (!wear->steady_known && !wear->worn_out) {
        text_add(note, "The run is too short to project from: it ended after ");
        text_add_count(note, wear->changes);
        text_add(note,
                 " changes, before the most worn page had been through two erases of steady use.");
        return "too_short";
    }
    describe_projection(note, measures);
    return "projected";
}

struct endurance endurance_project(const struct scenario *scenario, const struct measures *measures)
{
    const struct wear *wear = &measures->wear;
    struct text note = {0};
    struct endurance endurance = {.status = describe(&note, scenario, measures),
                                  .steady_from = NAN,
                                  .steady_to = NAN,
                                  .changes_per_erase = NAN,
                                  .wear_spread = NAN,
                                  .life_changes = NAN,
                                  .measured_life_changes = NAN,
                                  .years = NAN,
                                  .energy_mj_per_day = NAN};
    endurance.note = text_take(&note);
    if (wear->steady_known && !wear->ceased)
        add_steady_state(&endurance, scenario, &wear->steady);
    else
        add_rates(&endurance, &(struct usage){0}, &measures->usage);
    if (wear->worn_out)
        endurance.measured_life_changes = (double)wear->worn_out_changes;
    if (scenario->duty.changes_per_day > 0)
        endurance.years = (wear->worn_out ? endurance.measured_life_changes : endurance.life_changes) /
                          scenario->duty.changes_per_day / days_per_year;
    return endurance;
}
