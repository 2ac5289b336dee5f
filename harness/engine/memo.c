/* Remembers the last few cuts of an operation, to skip those that provably end alike. */
#include "harness/engine/sweep_parts.h"

static void add_skipped(struct tally *into, const struct tally *from)
{
    tally_count(into, 0, 0, &from->worst);
    cost_add(&into->total, &from->total, 1);
    into->cuts += from->cuts;
}

static struct memo *bring_forward(struct level *level, size_t place)
{
    struct memo *memo = level->recent[place];

    for (; place > 0; place--)
        level->recent[place] = level->recent[place - 1];
    return level->recent[0] = memo;
}

struct memo *memo_find(struct sweep *sweep, struct level *level, bool counted)
{
    const struct cut_point *point = &sweep->cut.points[sweep->cut.depth - 1];
    uint64_t seed = cut_seed(&sweep->cut, point, sweep->plan->subject->scenario->workload.seed);

    for (size_t i = 0; i < level->used; i++) {
        const struct memo *memo = level->recent[i];
        if (!memo->spoilt && memo->counted == counted &&
            sim_witness_predicts(memo->witness, sweep->device->sim, &level->pause.op,
                                 (enum bo_tear)point->tear, point->byte, seed))
            return bring_forward(level, i);
    }
    return NULL;
}

struct memo *memo_new(struct level *level, bool counted)
{
    if (level->used < SWEEP_MEMOS) {
        level->recent[level->used] = &level->memos[level->used];
        level->used++;
    }

    struct memo *memo = bring_forward(level, level->used - 1);
    if (!memo->witness)
        memo->witness = sim_witness_create();
    memo->counted = counted;
    memo->spoilt = !memo->witness;
    memo->below[OUTCOME_OLD] = memo->below[OUTCOME_NEW] = (struct tally){0};
    return memo;
}

void memo_count_like(struct sweep *sweep, struct memo *memo)
{
    const struct cut *cut = &sweep->cut;
    struct desk *desk = sweep->desk;

    desk->report.pulse++;
    memo->failure.last.byte = cut->points[cut->depth - 1].byte;
    memo->failure.last.tear = cut->points[cut->depth - 1].tear;
    if (cut->depth == 1)
        memo->failure.first = memo->failure.last;
    if (memo->counted)
        desk_count_cut(sweep, &memo->ending, &memo->failure, false);
    for (size_t outcome = 0; cut->depth < sweep->depth && outcome < COUNT_OF(memo->below); outcome++) {
        add_skipped(&desk->tallies[1][cut->points[0].tear][outcome], &memo->below[outcome]);
        desk->covered += memo->below[outcome].cuts;
        for (uint32_t above = 0; above + 1 < cut->depth; above++)
            add_skipped(&sweep->levels[above].open->below[outcome], &memo->below[outcome]);
    }
}
