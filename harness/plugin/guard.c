/* Every way out of a run but a return is a longjmp. Handlers never block their signal, so the jump
 * has no mask to restore and needs no system call.
 */
#undef _FORTIFY_SOURCE /* its longjmp refuses to change stacks */

#include "harness/plugin/guard.h"

#include "harness/base/alloc.h"
#include "harness/plugin/checkers.h"
#include "harness/plugin/frames.h"
#include "harness/plugin/guard_state.h"
#include "harness/plugin/log.h"
#include "harness/plugin/objects.h"
#include "harness/plugin/ram_state.h"
#include "harness/plugin/stack.h"
#include "harness/plugin/watchdog.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

enum { NULL_PAGE_SIZE = 4096 };

struct guard_state guard_state;
volatile uint32_t guard_calls;

static struct {
    const int number;
    const char *const what;
    struct sigaction previous;
} fatal_signals[] = {
    {.number = SIGSEGV, .what = "segmentation fault"},
    {.number = SIGBUS, .what = "bus error"},
    {.number = SIGFPE, .what = "division by zero"},
    {.number = SIGILL, .what = "illegal instruction or trap"},
    {.number = SIGTRAP, .what = "breakpoint or trap"},
    {.number = SIGSYS, .what = "bad system call"},
    {.number = SIGABRT, .what = "called abort()"},
};

static jmp_buf way_out;
static FILE *log_stream;
static int result;
static struct guard_fault fault;
static bool is_blamed;
static struct frames last_frames;

void guard_name_callers(char *names, size_t size)
{
    static const char joint[] = " < ";
    char name[GUARD_FUNCTION_SIZE], previous[GUARD_FUNCTION_SIZE] = "";
    size_t length = 0;
    names[0] = '\0';
    for (size_t i = 0; i < last_frames.count; i++) {
        objects_name_function(last_frames.at[i], name, sizeof name);
        copy_printable(name, sizeof name, name, strlen(name));
        if (!name[0] || (length > 0 && length + strlen(joint) + strlen(name) >= size))
            return;
        if (strcmp(name, previous) != 0)
            length +=
                (size_t)snprintf(names + length, size - length, "%s%s", length ? joint : "", name);
        memcpy(previous, name, sizeof name);
    }
}

/* Naming the function takes calls that a signal handler must not make, so it waits until here. */
static void finish_fault(void)
{
    is_blamed = false;
    guard_name_callers(fault.function, sizeof fault.function);
    size_t length = copy_printable(fault.what, sizeof fault.what, fault.what, strlen(fault.what));
    while (length > 0 && fault.what[length - 1] == '\n')
        fault.what[--length] = '\0';
    for (char *newline = fault.what; (newline = strchr(newline, '\n')) != NULL;)
        *newline = ' ';
}

int guard_run(void (*body)(void *context), void *context)
{
    static FILE *real_stdout, *real_stderr;
    real_stdout = stdout;
    real_stderr = stderr;
    stdout = stderr = log_stream;
    result = GUARD_RETURNED;
    last_frames.count = 0;
    guard_kick();
    if (_setjmp(way_out) == 0) {
        guard_state.running = true;
        if (!watchdog_is_ticking)
            watchdog_start();
        stack_call(body, context);
        guard_state.running = false;
    } else {
        stack_abandoned();
    }
    stdout = real_stdout;
    stderr = real_stderr;
    if (is_blamed)
        finish_fault();
    return result;
}

void guard_leave(int code)
{
    guard_state.running = false;
    if (guard_state.debugging && !is_blamed)
        frames_capture(&last_frames, NULL);
    result = code;
    _longjmp(way_out, 1);
}

static _Noreturn void leave_with_fault(int code, const char *what, const struct frames *frames)
{
    fault = (struct guard_fault){0};
    memcpy(fault.what, what, strnlen(what, sizeof fault.what - 1));
    last_frames = *frames;
    is_blamed = true;
    guard_leave(code);
}

static void stop_debugger(void)
{
    guard_state.running = false;
    if (guard_state.debugging && under_debugger())
        raise(SIGTRAP); /* The store is at fault: go up the stack. */
}

void guard_blame(int code, const char *what, const struct frames *frames)
{
    stop_debugger();
    leave_with_fault(code, what, frames);
}

void guard_reject(int code, const char *what)
{
    struct frames frames;
    stop_debugger(); /* first, or on a damaged stack it would stop in the unwinder */
    frames_capture(&frames, NULL);
    leave_with_fault(code, what, &frames);
}

void guard_breakpoint(void)
{
    sig_atomic_t running = guard_state.running;
    guard_state.running = false;
    raise(SIGTRAP); /* The fault has struck: set breakpoints in the store, and continue. */
    guard_state.running = running;
    if (running && !watchdog_is_ticking)
        watchdog_start();
}

void guard_crash(const char *format, ...)
{
    char what[GUARD_WHAT_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(what, sizeof what, format, args);
    va_end(args);
    if (guard_state.running)
        guard_reject(GUARD_CRASH, what);
    fprintf(stderr, "brownout: outside any call, the store %s\n", what);
    _Exit(EXIT_TOOL_FAILED);
}

const struct guard_fault *guard_fault(void)
{
    return &fault;
}

void guard_set_debugging(bool debugging)
{
    guard_state.debugging = debugging;
}

/* Which frame overflows is chance. The lowest call that recurs is the same every time. */
static uintptr_t recurring_call(const struct frames *frames)
{
    uintptr_t lowest = UINTPTR_MAX;
    for (size_t i = 0; i < frames->count; i++)
        for (size_t j = 0; j < i; j++)
            if (frames->at[i] == frames->at[j] && frames->at[i] < lowest)
                lowest = frames->at[i];
    return lowest == UINTPTR_MAX && frames->count > 0 ? frames->at[0] : lowest;
}

static _Noreturn void blame_signal(const char *what, const siginfo_t *info, const ucontext_t *context)
{
    struct frames frames;
    frames_capture(&frames, context);

    uintptr_t address = (uintptr_t)info->si_addr;
    bool has_address = info->si_signo == SIGSEGV && info->si_code > 0 && info->si_code != SI_KERNEL;
    enum stack_place sp = stack_locate(context_sp(context));

    if (has_address && address == context_pc(context)) {
        what = address == 0 ? "call through a null pointer" : "jump to a bad address";
        frames.at[0] = sp == STACK_INSIDE ? context_return_address(context) - 1 : 0;
        frames.count = 1;
    } else if (has_address && (stack_locate(address) == STACK_BELOW || sp != STACK_INSIDE)) {
        what = "stack overflow";
        frames.at[0] = recurring_call(&frames);
        frames.count = frames.count > 0;
    } else if (has_address && stack_locate(address) == STACK_ABOVE) {
        what = "overran a buffer on its stack";
    } else if (has_address && address < NULL_PAGE_SIZE) {
        what = "segmentation fault (null pointer)";
    }
    leave_with_fault(GUARD_CRASH, what, &frames);
}

static void on_fatal_signal(int number, siginfo_t *info, void *context)
{
    if (number == SIGSEGV && info->si_code == SEGV_ACCERR && ram_note_write(info->si_addr))
        return;
    frames_recover();
    size_t i = 0;
    while (fatal_signals[i].number != number)
        i++;
    if (guard_state.running) {
        guard_state.running = false;
        blame_signal(fatal_signals[i].what, info, context);
    }
    if (number == SIGTRAP && guard_state.debugging)
        return; /* meant for a debugger, and passed on by a tracer that is none */
    /* The harness's own fault: it strikes again on return, and meets the earlier handler. */
    sigaction(number, &fatal_signals[i].previous, NULL);
    if (info->si_code <= 0 || number == SIGTRAP)
        raise(number);
}

bool guard_install(void)
{
    if (!stack_prepare())
        return false;
    log_stream = store_log_stream();
    frames_prepare();
    struct sigaction action = {.sa_sigaction = on_fatal_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i].number, &action, &fatal_signals[i].previous);
    return watchdog_install();
}

void guard_yield_faults(void)
{
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        if (fatal_signals[i].previous.sa_handler != SIG_DFL)
            sigaction(fatal_signals[i].number, &fatal_signals[i].previous, NULL);
}

void guard_remove(void)
{
    watchdog_remove();
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i].number, &fatal_signals[i].previous, NULL);
}
