/* A timer ticks, and a call that is seen at two ticks in a row is charged for the time between.
 *
 * 1. The charge is CPU time, or one tick where the call slept, and never more than two ticks. So a
 *    loaded machine, a stopped process or a suspended laptop charges next to nothing.
 * 2. A call is a hang once it has had a budget that is far beyond any call that did return.
 * 3. That wait shows the loop in which the store spins. A later call that stays in the same loop,
 *    reached by the same calls, gets a much shorter budget. A store that never hangs never meets it.
 * 4. A run is not ended while the store has called into the harness, whose state would be half changed.
 */
#include "harness/plugin/watchdog.h"

#include "harness/plugin/checkers.h"
#include "harness/plugin/frames.h"
#include "harness/plugin/guard_state.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

/* Times are in microseconds. */
enum {
    SECOND = 1000000,
    TICK = 2000,
    DEBUGGER_TICK = 50000,
    RETRY_TICK = 40,
    MOST_RETRIES = 5000,

    DEFAULT_BUDGET = 2 * SECOND,
    UNCUT_FACTOR = 5,    /* of the budget, while there is no slowest call to go by */
    SLOWEST_FACTOR = 50, /* of the slowest call that returned */
    KNOWN_LOOP_BUDGET = 8000,
    KNOWN_LOOP_FACTOR = 10,

    MAX_LOOPS = 64
};

/* The calls that lead to the function that spins, outermost first, and the addresses seen in it. */
struct loop {
    uintptr_t calls[MAX_FRAMES];
    size_t depth;
    uintptr_t low, high;
};

volatile sig_atomic_t watchdog_is_ticking;

static timer_t timer;
static bool has_timer;
static bool is_debugged;
static bool is_calibrated;
static int64_t least_budget;
static int64_t slowest_call;
static struct loop loops[MAX_LOOPS];
static size_t loops_found;

static struct watched_call {
    uint32_t number;
    struct rusage usage; /* at the last tick */
    int64_t spent;
    int64_t spent_in_known_loop;
    struct loop loop;
    bool is_overdue;
    uint32_t retries;
} call;

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t tick_length(void)
{
    return is_debugged ? DEBUGGER_TICK : TICK;
}

static void tick_after(int64_t delay)
{
    watchdog_is_ticking = true;
    timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = delay * 1000}, NULL);
}

static int64_t elapsed(struct timeval from, struct timeval to)
{
    return (to.tv_sec - from.tv_sec) * SECOND + (to.tv_usec - from.tv_usec);
}

/* Single-stepping looks like sleep and costs system time, so under a debugger neither counts. */
static int64_t charge_since(const struct rusage *before, const struct rusage *now)
{
    int64_t charge = elapsed(before->ru_utime, now->ru_utime);
    if (!is_debugged) {
        charge += elapsed(before->ru_stime, now->ru_stime);
        if (now->ru_nvcsw != before->ru_nvcsw)
            charge = larger(charge, TICK);
    }
    return charge < 2 * tick_length() ? charge : 2 * tick_length();
}

static uintptr_t frame_at_depth(const struct frames *frames, size_t depth)
{
    return frames->at[frames->count - 1 - depth];
}

static size_t shared_depth(const struct loop *loop, const struct frames *frames)
{
    size_t depth = 0;
    while (depth < loop->depth && depth + 1 < frames->count &&
           loop->calls[depth] == frame_at_depth(frames, depth))
        depth++;
    return depth;
}

static void widen_loop(struct loop *loop, const struct frames *frames)
{
    if (loop->high == 0) {
        loop->depth = frames->count;
        for (size_t depth = 0; depth < frames->count; depth++)
            loop->calls[depth] = frame_at_depth(frames, depth);
    }
    size_t depth = shared_depth(loop, frames);
    if (depth < loop->depth)
        loop->low = loop->high = loop->calls[depth];
    loop->depth = depth;
    uintptr_t address = frame_at_depth(frames, depth);
    loop->low = address < loop->low ? address : loop->low;
    loop->high = address > loop->high ? address : loop->high;
}

static const struct loop *find_known_loop(const struct frames *frames)
{
    for (const struct loop *loop = loops; loop < loops + MAX_LOOPS && loop->high != 0; loop++) {
        if (shared_depth(loop, frames) != loop->depth)
            continue;
        uintptr_t address = frame_at_depth(frames, loop->depth);
        if (address >= loop->low && address <= loop->high)
            return loop;
    }
    return NULL;
}

static int64_t full_budget(void)
{
    return larger(least_budget * (is_calibrated ? 1 : UNCUT_FACTOR), SLOWEST_FACTOR * slowest_call);
}

double guard_patience(void)
{
    return (double)full_budget() / SECOND;
}

static bool has_overrun(const struct frames *frames, int64_t charge)
{
    const struct loop *known = frames->count > 0 ? find_known_loop(frames) : NULL;
    call.spent += charge;
    call.spent_in_known_loop += known ? charge : 0;
    if (known &&
        call.spent_in_known_loop >= larger(KNOWN_LOOP_BUDGET, KNOWN_LOOP_FACTOR * slowest_call)) {
        call.loop = *known;
        return true;
    }

    int64_t budget = full_budget();
    if (call.spent > budget / 2 && frames->count > 0)
        widen_loop(&call.loop, frames);
    if (call.spent < budget)
        return false;
    if (!is_debugged && under_debugger()) { /* one has attached since, and its stops were charged */
        is_debugged = true;
        call.spent = 0;
        return false;
    }
    if (call.loop.high != 0)
        loops[loops_found++ % MAX_LOOPS] = call.loop;
    return true;
}

static _Noreturn void blame_loop(const struct loop *loop)
{
    struct frames frames = {.at = {loop->low}, .count = loop->depth + 1};
    for (size_t depth = 0; depth < loop->depth; depth++)
        frames.at[loop->depth - depth] = loop->calls[depth];
    guard_blame(GUARD_HANG, "did not return", &frames);
}

static void watch_call(const ucontext_t *interrupted)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (call.number != guard_calls) {
        slowest_call = larger(slowest_call, call.is_overdue ? 0 : call.spent);
        call = (struct watched_call){.number = guard_calls, .usage = usage};
        return;
    }
    struct frames frames;
    frames_capture(&frames, interrupted);
    if (!call.is_overdue)
        call.is_overdue = has_overrun(&frames, charge_since(&call.usage, &usage));
    call.usage = usage;
    if (call.is_overdue && (!frames.in_harness || ++call.retries > MOST_RETRIES)) {
        watchdog_is_ticking = false;
        blame_loop(&call.loop);
    }
}

static void on_tick(int number, siginfo_t *info, void *context)
{
    (void)number;
    (void)info;
    if (!guard_state.running) {
        watchdog_is_ticking = false;
        return;
    }
    int saved_errno = errno;
    watch_call(context);
    tick_after(call.is_overdue ? RETRY_TICK : tick_length());
    errno = saved_errno;
}

static bool create_timer(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGVTALRM};
    has_timer = has_timer || timer_create(CLOCK_MONOTONIC, &event, &timer) == 0;
    return has_timer;
}

void watchdog_start(void)
{
    if (create_timer())
        tick_after(tick_length());
}

/* A child inherits no timer. */
static void forget_timer(void)
{
    has_timer = false;
    watchdog_is_ticking = false;
}

static int64_t configured_budget(void)
{
    const char *text = getenv("BROWNOUT_HANG_SECONDS");
    double seconds = text ? strtod(text, NULL) : 0;
    return seconds > 0 && seconds < 1e9 ? (int64_t)(seconds * SECOND) : DEFAULT_BUDGET;
}

bool watchdog_install(void)
{
    static bool knows_of_forks;
    knows_of_forks = knows_of_forks || pthread_atfork(NULL, NULL, forget_timer) == 0;
    is_debugged = under_debugger();
    is_calibrated = false;
    least_budget = configured_budget();
    slowest_call = 0;
    memset(loops, 0, sizeof loops);
    loops_found = 0;
    call = (struct watched_call){.number = guard_calls};

    struct sigaction action = {.sa_sigaction = on_tick,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    sigset_t tick;
    sigemptyset(&tick);
    sigaddset(&tick, SIGVTALRM);
    sigaction(SIGVTALRM, &action, NULL);
    sigprocmask(SIG_UNBLOCK, &tick, NULL);
    return create_timer();
}

void watchdog_remove(void)
{
    if (has_timer)
        timer_delete(timer);
    forget_timer();
}

void guard_calibrate(void)
{
    is_calibrated = true;
}
