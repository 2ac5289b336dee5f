/* Keeps a sweep's counts on its desk, and takes over the desk of a worker that died. */
#include "harness/engine/sweep_parts.h"

static uint64_t order_of(const struct sweep *sweep)
{
    const struct cut *cut = &sweep->cut;
    uint64_t phase = cut->depth > 1 ? PHASE_NESTED : sweep->unit->phase;
    uint64_t place = (uint64_t)(cut->points[0].byte - sweep->unit->first) << 3 | cut->points[0].tear;

    if (cut->kind == CUT_SOAK)
        return phase << 60 | cut->soak.number;
    if (cut->depth > 1)
        place = sweep->desk->nested_failures++;
    return phase << 60 | (uint64_t)sweep->unit->number << 28 | (place & 0xFFFFFFF);
}

void desk_count_cut(struct sweep *sweep, const struct ending *ending, struct failure *failure, bool run)
{
    const struct cut *cut = &sweep->cut;
    const struct flash_cost *recovery = ending->recovered ? &ending->recovery : NULL;
    size_t tear = cut->kind == CUT_ROT ? TEAR_COUNT : cut->points[0].tear;

    tally_count(&sweep->desk->tallies[cut->depth > 1][tear][ending->outcome], 1, run, recovery);
    sweep->desk->covered++;
    sweep->desk->executed += run;
    for (uint32_t above = 0; sweep->skips && above + 1 < cut->depth; above++) {
        struct memo *memo = sweep->levels[above].open;
        if (is_violation(ending->outcome))
            memo->spoilt = true;
        else
            tally_count(&memo->below[ending->outcome], 1, 0, recovery);
    }
    if (is_violation(ending->outcome)) {
        failure->cut = *cut;
        failure->order = order_of(sweep);
        sweep->failed(sweep->context, failure);
    }
}

/* ---- Taking over from a worker that died ---- */

static bool leads_to_death(const struct sweep *sweep)
{
    const struct cut *cut = &sweep->cut, *death = &sweep->desk->death.cut;

    for (uint32_t i = 0; i < cut->depth || i == 0; i++) {
        const struct cut_point *a = &cut->points[i], *b = &death->points[i];
        if (a->operation != b->operation || a->byte != b->byte || a->tear != b->tear ||
            a->removal != b->removal)
            return false;
    }
    return cut->depth <= death->depth;
}

bool desk_has_settled(struct sweep *sweep)
{
    struct desk *desk = sweep->desk;

    if (desk->resume == RESUME_NONE)
        return false;
    if (!leads_to_death(sweep))
        return true;
    if (sweep->cut.depth < desk->death.cut.depth)
        return false;

    bool settled = desk->resume == RESUME_AFTER;
    desk->resume = RESUME_NONE;
    if (settled)
        desk_count_cut(sweep, &(struct ending){.outcome = desk->death.kind}, &desk->death, true);
    return settled;
}
