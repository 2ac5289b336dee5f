#include "harness/engine/worker.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

_Static_assert(OUTBOX_MESSAGES * sizeof(struct message) <= PIPE_BUF, "a write arrives in one piece");

static void send(const struct worker *worker, struct message *messages, size_t count)
{
    for (size_t i = 0; i < count; i++)
        messages[i].ticket = worker->bench->ticket;
    while (count > 0 && write(worker->pipe, messages, count * sizeof *messages) < 0)
        if (errno != EINTR)
            _exit(EXIT_TOOL_FAILED);
}

static void send_outbox(const struct worker *worker)
{
    struct bench *bench = worker->bench;

    send(worker, bench->outbox, (bench->outbox_tallies + MESSAGE_TALLIES - 1) / MESSAGE_TALLIES);
    bench->outbox_tallies = 0;
}

static void post_tally(const struct worker *worker, const struct tally *tally)
{
    struct bench *bench = worker->bench;
    struct message *message = &bench->outbox[bench->outbox_tallies / MESSAGE_TALLIES];

    message->kind = MESSAGE_TALLY;
    message->count = bench->outbox_tallies % MESSAGE_TALLIES + 1;
    message->tallies[message->count - 1] = *tally;
    if (++bench->outbox_tallies == OUTBOX_MESSAGES * MESSAGE_TALLIES)
        send_outbox(worker);
}

static const struct unit *present_unit(const struct worker *worker)
{
    return &worker->plan->units[worker->bench->ticket % worker->plan->unit_count];
}

static bool is_halted(void *context)
{
    const struct worker *worker = context;
    const struct floor *floor = worker->floor;

    return floor->halt || worker->bench->ticket > floor->last_ticket ||
           (worker->options->fail_fast && worker->bench->cause_count > 0) ||
           (floor->halt_soak && present_unit(worker)->phase == PHASE_SOAK);
}

static void send_failure(void *context, const struct failure *failure)
{
    const struct worker *worker = context;
    struct bench *bench = worker->bench;
    uint64_t cause = worker->options->cause ? worker->options->cause(failure) : failure->kind;
    /* Failures of depth 1 come before deeper ones in the order, so each kind has its own first few. */
    uint64_t key = cause ^ (failure->cut.depth > 1);
    size_t i = 0;

    while (i < bench->cause_count && bench->causes[i].key != key)
        i++;
    if (i == bench->cause_count && i < BENCH_CAUSES)
        bench->causes[bench->cause_count++] = (struct bench_cause){key, cause, 0};
    /* Errors do not come in their order, and are few. */
    if (i < BENCH_CAUSES && failure->cut.kind != CUT_ERROR &&
        ++bench->causes[i].count > RESULT_EXAMPLES)
        return;
    send(worker,
         &(struct message){.kind = MESSAGE_FAILURE, .cause = cause, .count = 1, .failure = *failure},
         1);
}

static void post_tallies(const struct worker *worker, const struct unit *unit)
{
    struct desk *desk = &worker->bench->desk;
    uint32_t operation =
        unit->operation == CUT_AT_END ? (uint32_t)worker->plan->trace->count : unit->operation;

    if (unit->phase == PHASE_SOAK || unit->phase == PHASE_ROT)
        operation = RESULT_NO_OPERATION;
    for (size_t i = 0; i < 2 * (TEAR_COUNT + 1) * OUTCOME_COUNT; i++) {
        size_t outcome = i % OUTCOME_COUNT, tear = i / OUTCOME_COUNT % (TEAR_COUNT + 1);
        size_t nested = i / OUTCOME_COUNT / (TEAR_COUNT + 1);
        struct tally *tally = &desk->tallies[nested][tear][outcome];
        if (tally->cuts == 0)
            continue;
        tally->key =
            (struct tally_key){operation, (uint8_t)(nested ? PHASE_NESTED : unit->phase),
                               (uint8_t)(tear == TEAR_COUNT ? RESULT_NO_TEAR : tear), (uint8_t)outcome};
        post_tally(worker, tally);
        *tally = (struct tally){0};
    }
}

static void close_unit(const struct worker *worker)
{
    struct bench *bench = worker->bench;

    post_tallies(worker, present_unit(worker));
    /* With --fail-fast a tally counts or not by its ticket; a failure must not arrive without it. */
    if (worker->options->fail_fast || bench->cause_count > 0)
        send_outbox(worker);
    for (size_t i = 0; i < bench->cause_count; i++)
        if (bench->causes[i].count > RESULT_EXAMPLES)
            send(worker,
                 &(struct message){.kind = MESSAGE_MORE_FAILURES,
                                   .cause = bench->causes[i].cause,
                                   .count = bench->causes[i].count - RESULT_EXAMPLES},
                 1);
    bench->cause_count = 0;
    bench->desk.nested_failures = 0;
}

static bool take_ticket(const struct worker *worker)
{
    struct floor *floor = worker->floor;

    if (worker->bench->desk.resume != RESUME_NONE)
        return true;
    worker->bench->ticket = floor->next_ticket++;
    worker->bench->desk.report.pulse++;
    return !floor->halt && worker->bench->ticket <= floor->last_ticket;
}

void worker_run(void *context, int pipe)
{
    struct worker *worker = context;
    struct bench *bench = worker->bench;
    const struct plan *plan = worker->plan;
    struct sweep *sweep = sweep_new(plan, worker->subject, &bench->desk, worker->options->replay,
                                    !worker->options->no_skip);

    worker->pipe = pipe;
    sweep->context = worker;
    sweep->halted = is_halted;
    sweep->failed = send_failure;
    while (!sweep->diverged && take_ticket(worker)) {
        sweep_unit(sweep, present_unit(worker),
                   sampling_band(plan, (uint32_t)(bench->ticket / plan->unit_count)));
        close_unit(worker);
    }
    send_outbox(worker);
    bench->diverged = sweep->diverged;
    bench->finished = true;
    sweep_free(sweep);
}
