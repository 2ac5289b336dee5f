#include "harness/explain/shrink.h"

#include "harness/base/clock.h"
#include "harness/explain/explain.h"
#include "harness/scenario/scenario.h"

#include <stdlib.h>
#include <string.h>

/* A search starts at the last operation, and the failing change is kept last, so it takes few cuts. */
enum { LEAST_SEARCH_CUTS = 4000, MOST_CALLS = 1000000 };

struct calls {
    struct change *items;
    size_t count;
};

struct shrinker {
    const struct shrink_job *job;
    struct scenario model; /* all but the workload of each candidate */
    struct calls best;
    struct calls candidate;
    struct shrunk *shrunk;
    uint64_t cause;
    uint64_t tries;
    double deadline;
};

static uint64_t count_changes(const struct calls *calls)
{
    uint64_t changes = 0;
    for (size_t i = 0; i < calls->count; i++)
        changes += verb_is_change(calls->items[i].verb);
    return changes;
}

static bool has_same_cause(void *context, const struct failure *failure)
{
    const struct shrinker *shrinker = context;
    return explain_cause(failure) == shrinker->cause;
}

/* Where a search could run out before it got there, the known cut is tried first. */
static bool fails_alike(struct shrinker *shrinker, const struct scenario *scenario,
                        struct verdict *verdict)
{
    const struct failure *like = &shrinker->shrunk->failure;
    struct plugin *plugin = shrinker->job->plugin;
    struct error error; /* a candidate that the store rejects is merely not a failure */
    bool is_nested = like->cut.kind == CUT_POWER && like->cut.depth > 1;
    bool is_far = is_nested || like->cut.kind == CUT_SOAK || shrinker->shrunk->yaml.length == 0;
    if (is_far &&
        engine_replay(scenario, plugin, &like->cut, NULL, NULL, verdict, &error) == ENGINE_OK &&
        verdict->outcome == like->kind && has_same_cause(shrinker, &verdict->failure))
        return true;
    struct engine_search search = {
        .like = like,
        .accept = has_same_cause,
        .context = shrinker,
        .most_cuts =
            (LEAST_SEARCH_CUTS + 2 * (uint64_t)scenario->flash.largest_page) * (is_nested ? 16 : 1)};
    return engine_search(scenario, plugin, &search, verdict, &error) == ENGINE_OK &&
           verdict->outcome == like->kind;
}

/* Makes the candidate the best, if it fails alike. */
static bool try_candidate(struct shrinker *shrinker)
{
    const struct shrink_job *job = shrinker->job;
    struct shrunk *shrunk = shrinker->shrunk;
    shrunk->ran_out_of_time = shrunk->yaml.length > 0 && clock_seconds() > shrinker->deadline;
    if (shrunk->ran_out_of_time)
        return false;

    struct text yaml = {0};
    struct scenario_list list = {0};
    struct verdict verdict;
    struct error error;
    scenario_write(&yaml, &shrinker->model, shrinker->candidate.items, shrinker->candidate.count,
                   job->path);
    bool fails =
        scenario_parse(&list, job->path, yaml.data, yaml.length, (struct overrides){0}, &error) &&
        fails_alike(shrinker, list.items[0], &verdict);
    scenario_list_free(&list);
    if (fails) {
        struct calls spare = shrinker->best;
        shrinker->best = shrinker->candidate;
        shrinker->candidate = spare;
        shrunk->failure = verdict.failure;
        shrunk->changes = count_changes(&shrinker->best);
        text_clear(&shrunk->yaml);
        text_add(&shrunk->yaml, yaml.data);
    }
    text_free(&yaml);
    if (job->progress)
        job->progress(++shrinker->tries, count_changes(&shrinker->best));
    return fails;
}

static void copy_without(struct shrinker *shrinker, size_t from, size_t count)
{
    const struct calls *best = &shrinker->best;
    struct calls *candidate = &shrinker->candidate;
    memcpy(candidate->items, best->items, from * sizeof *best->items);
    memcpy(candidate->items + from, best->items + from + count,
           (best->count - from - count) * sizeof *best->items);
    candidate->count = best->count - count;
}

static bool try_without(struct shrinker *shrinker, size_t from, size_t count)
{
    if (count == shrinker->best.count && shrinker->shrunk->yaml.length > 0)
        return false; /* a workload needs a step */
    copy_without(shrinker, from, count);
    return try_candidate(shrinker);
}

/* Drops what follows the call in flight, or all but as little of it as the later checks need. */
static void drop_tail(struct shrinker *shrinker)
{
    const struct failure *failure = &shrinker->shrunk->failure;
    const struct call *call = failure->fault_count > 0 ? &failure->first.call : &failure->call;
    uint64_t needed = failure->cut.kind == CUT_ROT ? failure->cut.rot.call : call->index + 1;
    for (uint64_t extra = 0; needed + extra < shrinker->best.count; extra = 2 * extra + 1)
        if (try_without(shrinker, needed + extra, shrinker->best.count - needed - extra))
            return;
}

/* Most bugs need only the last few calls. */
static void drop_head(struct shrinker *shrinker)
{
    for (size_t kept = 1; kept < shrinker->best.count; kept *= 2)
        if (try_without(shrinker, 0, shrinker->best.count - kept))
            return;
}

static void drop_stretches(struct shrinker *shrinker)
{
    for (size_t length = shrinker->best.count / 2; length > 0; length /= 2)
        for (size_t from = 0;
             from + length <= shrinker->best.count && !shrinker->shrunk->ran_out_of_time;)
            if (!try_without(shrinker, from, length))
                from += length;
}

/* The one number by which a call is large or small, or NULL. */
static uint32_t *size_of(struct change *change)
{
    bool has_count =
        change->verb == VERB_BATCH || change->verb == VERB_QUEUED || change->verb == VERB_DRAIN;
    if (has_count)
        return &change->count;
    return change->value.size > 0 ? &change->value.size : NULL;
}

static bool try_size(struct shrinker *shrinker, size_t index, uint32_t size)
{
    copy_without(shrinker, 0, 0);
    *size_of(&shrinker->candidate.items[index]) = size;
    return try_candidate(shrinker);
}

static void shrink_sizes(struct shrinker *shrinker)
{
    for (size_t i = 0; i < shrinker->best.count && !shrinker->shrunk->ran_out_of_time; i++) {
        const uint32_t *size = size_of(&shrinker->best.items[i]);
        uint32_t too_small = 0, enough = size ? *size : 0;
        while (enough - too_small > 1) {
            uint32_t middle = too_small == 0 ? 1 : too_small + (enough - too_small) / 2;
            *(try_size(shrinker, i, middle) ? &enough : &too_small) = middle;
        }
    }
}

/* A bug in compaction needs full pages, and a few large values fill them as well as many small. */
static void trade_calls_for_size(struct shrinker *shrinker)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < shrinker->best.count; i++)
        if (shrinker->best.items[i].value.size > largest)
            largest = shrinker->best.items[i].value.size;

    size_t count = shrinker->best.count;
    for (size_t kept = 1; kept < count; kept += 1 + kept / 8) {
        copy_without(shrinker, 0, count - kept);
        for (struct change *call = shrinker->candidate.items; call < shrinker->candidate.items + kept;
             call++)
            if (call->value.size > 0 && !call->value.literal)
                call->value.size = largest;
        if (try_candidate(shrinker))
            return;
    }
}

static uint64_t weigh(const struct calls *calls)
{
    uint64_t weight = 0;
    for (size_t i = 0; i < calls->count; i++)
        weight += ((uint64_t)1 << 32) + change_user_bytes(&calls->items[i]);
    return weight;
}

static bool list_calls(struct shrinker *shrinker, struct error *error)
{
    const struct scenario *scenario = shrinker->job->scenario;
    struct workload_cursor cursor;
    struct calls *best = &shrinker->best;
    size_t capacity = 0;
    workload_start(&cursor, &scenario->workload);
    do {
        if (best->count > MOST_CALLS)
            return error_input(error, "cannot shrink a workload of more than %d calls", MOST_CALLS);
        best->items = xgrow(best->items, &capacity, best->count + 1, sizeof *best->items);
    } while (workload_next(&cursor, &best->items[best->count]) && ++best->count);
    shrinker->candidate.items = xcalloc(best->count + 1, sizeof *best->items);
    return true;
}

/* Leaves only the faults that the failure needs, and no expectation that would turn it into a pass. */
static void narrow_faults(struct scenario *model, const struct cut *cut)
{
    struct scenario_cuts *cuts = &model->cuts;
    model->expect = (struct scenario_expect){0};
    model->duty = (struct scenario_duty){0};
    cuts->sample_cuts = 0;
    cuts->sample_share = 0;
    cuts->none = cut->kind == CUT_UNCUT;
    cuts->depth = cut->kind == CUT_POWER ? cut->depth : 0;
    cuts->errors = cut->kind == CUT_ERROR;
    cuts->soak = cut->kind == CUT_SOAK ? cuts->soak : 0;
    model->flash.bit_rot = cut->kind == CUT_ROT ? model->flash.bit_rot : 0;
    if (cut->kind == CUT_POWER || cut->kind == CUT_ERROR) {
        cuts->tears = 0;
        for (uint32_t i = 0; i < cut->depth; i++)
            cuts->tears |= 1U << cut->points[i].tear;
    }
}

static bool shrink_calls(struct shrinker *shrinker, struct error *error)
{
    struct shrunk *shrunk = shrinker->shrunk;
    drop_tail(shrinker);
    if (shrunk->yaml.length == 0 && !try_without(shrinker, 0, 0))
        return error_tool(error,
                          "cannot shrink: the failure does not recur once the workload is written out");
    for (uint64_t before = UINT64_MAX; weigh(&shrinker->best) < before && !shrunk->ran_out_of_time;) {
        before = weigh(&shrinker->best);
        drop_head(shrinker);
        trade_calls_for_size(shrinker);
        drop_tail(shrinker);
        drop_stretches(shrinker);
        shrink_sizes(shrinker);
    }
    return true;
}

bool shrink(const struct shrink_job *job, struct shrunk *shrunk, struct error *error)
{
    struct shrinker shrinker = {.job = job,
                                .model = *job->scenario,
                                .shrunk = shrunk,
                                .cause = explain_cause(job->failure),
                                .deadline = clock_seconds() + job->seconds};
    char *name = xasprintf("%s-shrunk", job->scenario->base_name);
    shrinker.model.name = shrinker.model.base_name = name;
    narrow_faults(&shrinker.model, &job->failure->cut);
    *shrunk = (struct shrunk){.failure = *job->failure};

    bool is_listed = list_calls(&shrinker, error);
    shrunk->changes_before = count_changes(&shrinker.best);
    bool is_shrunk = is_listed && shrink_calls(&shrinker, error);
    free(shrinker.best.items);
    free(shrinker.candidate.items);
    free(name);
    return is_shrunk;
}
