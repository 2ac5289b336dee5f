#include "harness/engine/crew.h"

#include "harness/base/clock.h"
#include "harness/engine/child.h"
#include "harness/engine/findings.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How long a worker may be in one call before it counts as wedged, in units of the guard's own limit.
 * Once a store has wedged one worker, it is not given so long again. */
static const double first_patience = 3, later_patience = 0.2;
static const double stop_grace = 2; /* seconds that workers get to hand in their work */

struct hand {
    struct child child;
    struct worker worker;
    bool retrying; /* its last worker seemed to be killed from outside, in the cut `suspect` */
    char suspect[CUT_TEXT_SIZE];
};

struct crew {
    const struct plan *plan;
    const struct engine_options *options;
    struct floor *floor;
    struct hand *hands;
    uint32_t size;
    struct findings findings;
    double patience, began, deadline, stopped_at;
    uint64_t total;
    uint32_t outside_kills;
    bool failed_fast;
    enum engine_status status;
    struct error *error;
};

static uint32_t count_cores(void)
{
    cpu_set_t cores;

    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
}

static bool is_interrupted(const struct crew *crew)
{
    return crew->options->stop && *crew->options->stop;
}

static void give_up(struct crew *crew, enum engine_status status)
{
    crew->status = status;
    crew->floor->halt = true;
}

/* The error for a store that does not repeat itself. */
static enum engine_status diverged(const struct subject *subject, struct error *error)
{
    error_at(error, subject->scenario->store.position,
             "the store '%s' did not repeat its uncut run: it must not depend on the time, on random "
             "numbers, or on memory that it has not set",
             subject->plugin->name);
    return ENGINE_BAD_INPUT;
}

static void start_worker(struct crew *crew, struct hand *hand)
{
    if (!child_start(&hand->child, &hand->worker.bench->desk.report, worker_run, &hand->worker,
                     crew->error))
        give_up(crew, ENGINE_BROKEN);
}

static void replace_worker(struct crew *crew, struct hand *hand, int status)
{
    struct desk *desk = &hand->worker.bench->desk;
    char cut[CUT_TEXT_SIZE];

    child_blame(&hand->child, status, &desk->death);
    cut_format(&desk->death.cut, cut);
    desk->resume = RESUME_AFTER;
    desk->in_cut = false;
    if (hand->retrying && strcmp(cut, hand->suspect) == 0) {
        hand->retrying = false;
        crew->outside_kills--;
    } else if (child_seems_killed(&hand->child, status)) {
        hand->retrying = true;
        memcpy(hand->suspect, cut, sizeof cut);
        crew->outside_kills++;
        desk->resume = RESUME_AGAIN;
    }
    if (hand->child.wedged)
        crew->patience = later_patience * guard_patience();
    start_worker(crew, hand);
}

static void bury_worker(struct crew *crew, struct hand *hand)
{
    const struct bench *bench = hand->worker.bench;
    int status = child_reap(&hand->child);

    if (is_interrupted(crew) || crew->status != ENGINE_OK)
        return;
    if (bench->finished) {
        if (bench->diverged)
            give_up(crew, diverged(hand->worker.subject, crew->error));
    } else if (bench->desk.in_cut && bench->desk.resume == RESUME_NONE) {
        replace_worker(crew, hand, status);
    } else {
        struct failure death;
        child_blame(&hand->child, status, &death);
        if (child_seems_killed(&hand->child, status))
            error_tool(crew->error, "a worker was killed from outside");
        else
            error_tool(crew->error, "a worker failed between two cuts: it %s", death.detail);
        give_up(crew, ENGINE_BROKEN);
    }
}

static void hear_worker(struct crew *crew, struct hand *hand)
{
    struct message messages[16];
    ssize_t size = read(hand->child.pipe, messages, sizeof messages);

    if (size == 0 || (size < 0 && errno != EINTR))
        bury_worker(crew, hand);
    for (ssize_t i = 0; i < size / (ssize_t)sizeof *messages; i++) {
        findings_add(&crew->findings, &messages[i]);
        if (!crew->options->fail_fast || messages[i].kind != MESSAGE_FAILURE)
            continue;
        crew->failed_fast = true;
        if (messages[i].ticket < crew->floor->last_ticket)
            crew->floor->last_ticket = messages[i].ticket;
    }
}

static uint64_t count_covered(const struct crew *crew)
{
    uint64_t covered = 0;

    for (uint32_t i = 0; i < crew->size; i++)
        covered += crew->floor->benches[i].desk.covered;
    return covered;
}

static void keep_time(struct crew *crew, double now)
{
    if (crew->deadline == 0)
        return;
    /* A lone worker leaves half of the time for what is not the soak. */
    if (crew->size == 1 && crew->plan->unit_count > 1 && now > (crew->began + crew->deadline) / 2)
        crew->floor->halt_soak = true;
    if (now >= crew->deadline && count_covered(crew) > 0)
        crew->floor->halt = true;
}

static int milliseconds_to_wait(const struct crew *crew)
{
    double half = (crew->deadline - clock_seconds()) * 1000 / 2;

    if (crew->deadline == 0 || crew->floor->halt || half > CHILD_TICK_MS)
        return CHILD_TICK_MS;
    return half > 1 ? (int)half : 1;
}

static void tick(struct crew *crew, double now)
{
    const struct engine_options *options = crew->options;
    uint64_t covered = count_covered(crew);

    if (is_interrupted(crew))
        crew->floor->halt = true;
    if (is_interrupted(crew) && crew->stopped_at == 0)
        crew->stopped_at = now;
    for (struct hand *hand = crew->hands; hand < crew->hands + crew->size; hand++) {
        if (hand->child.pid != 0 && crew->stopped_at > 0 && now > crew->stopped_at + stop_grace)
            child_reap(&hand->child);
        if (hand->child.pid != 0)
            child_watch(&hand->child, crew->patience);
    }
    if (options->progress)
        options->progress(options->context, covered, covered > crew->total ? covered : crew->total);
}

static void supervise(struct crew *crew)
{
    struct pollfd *pipes = xcalloc(crew->size, sizeof *pipes);
    double next_tick = crew->began + CHILD_TICK_MS / 1000.0;

    for (uint32_t alive = 1; alive > 0;) {
        alive = 0;
        for (uint32_t i = 0; i < crew->size; i++) {
            const struct child *child = &crew->hands[i].child;
            pipes[i] = (struct pollfd){.fd = child->pid != 0 ? child->pipe : -1, .events = POLLIN};
            alive += child->pid != 0;
        }
        if (alive > 0 && poll(pipes, crew->size, milliseconds_to_wait(crew)) > 0)
            for (uint32_t i = 0; i < crew->size; i++)
                if (pipes[i].revents != 0)
                    hear_worker(crew, &crew->hands[i]);

        double now = clock_seconds();
        keep_time(crew, now);
        if (now >= next_tick) {
            tick(crew, now);
            next_tick = now + CHILD_TICK_MS / 1000.0;
        }
    }
    free(pipes);
}

static void count_left_out(const struct crew *crew, bool cut_short, struct result *result)
{
    const struct plan *plan = crew->plan;
    uint64_t covered[PHASE_COUNT] = {0};

    for (size_t i = 0; i < result->tally_count; i++)
        covered[result->tallies[i].key.phase] += result->tallies[i].cuts;
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        result->left_out[phase] = phase == PHASE_NESTED ? 0 : plan->cuts[phase] - covered[phase];
    if (plan->subject->scenario->cuts.depth > 1 && plan->cuts[PHASE_SWEEP] > 0 &&
        (cut_short || plan->key_limit < KEY_LIMIT)) {
        uint64_t all = sampling_nested(plan, 1);
        result->left_out[PHASE_NESTED] = all > covered[PHASE_NESTED] ? all - covered[PHASE_NESTED] : 1;
    }
}

enum engine_status crew_run(struct subject *subject, const struct plan *plan,
                            const struct engine_options *options, double deadline,
                            struct result *result, struct error *error)
{
    uint64_t tickets = plan->unit_count * plan->rounds;
    uint32_t jobs = options->jobs > 0 ? options->jobs : count_cores();
    struct crew crew = {.plan = plan,
                        .options = options,
                        .size = jobs < tickets ? jobs : (uint32_t)tickets,
                        .findings = {.options = options, .result = result},
                        .patience = first_patience * guard_patience(),
                        .began = clock_seconds(),
                        .deadline = deadline,
                        .total = sampling_total(plan),
                        .error = error};
    size_t floor_size = sizeof *crew.floor + crew.size * sizeof *crew.floor->benches;

    if (tickets == 0)
        return ENGINE_OK;
    crew.floor = shared_new(floor_size);
    crew.floor->last_ticket = tickets - 1;
    crew.hands = xcalloc(crew.size, sizeof *crew.hands);
    for (uint32_t i = 0; i < crew.size && crew.status == ENGINE_OK; i++) {
        crew.hands[i].worker =
            (struct worker){subject, plan, options, crew.floor, &crew.floor->benches[i], -1};
        start_worker(&crew, &crew.hands[i]);
    }
    supervise(&crew);

    findings_close(&crew.findings, crew.floor->last_ticket, plan->trace);
    count_left_out(&crew, crew.floor->halt || crew.failed_fast, result);
    result->interrupted = is_interrupted(&crew);
    if (crew.outside_kills > 0 && crew.status == ENGINE_OK && !result->interrupted) {
        error_tool(error, "a worker was killed from outside");
        crew.status = ENGINE_BROKEN;
    }
    free(crew.hands);
    shared_free(crew.floor, floor_size);
    return crew.status;
}
