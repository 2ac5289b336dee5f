/* Runs code that calls the open store, so that whatever the store does costs only that run.
 *
 * 1. A run makes no system call, and has a stack of its own: a store that overruns a buffer there
 *    cannot reach the frames of whoever called `guard_run`.
 * 2. A run can end at any point of the store's code, so `body` must hold nothing that needs freeing.
 *    Unless it returned, the store's RAM is reset or restored before the next call.
 * 3. Time is the CPU time and the sleep of one call, never the wall clock.
 * 4. During a run `stdout` and `stderr` lead to the store's log.
 * 5. The guard's timer (SIGVTALRM) may interrupt one blocking system call after a run, with EINTR.
 */
#ifndef HARNESS_PLUGIN_GUARD_H
#define HARNESS_PLUGIN_GUARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Positive results are the caller's own, from `guard_leave` or `guard_reject`. */
enum guard_result { GUARD_RETURNED = 0, GUARD_CRASH = -1, GUARD_HANG = -2 };

enum { GUARD_WHAT_SIZE = 160, GUARD_FUNCTION_SIZE = 64 };

/* Why a run ended. Neither text holds an address or a time, so both are the same in any process. */
struct guard_fault {
    char what[GUARD_WHAT_SIZE]; /* "segmentation fault (null pointer)", "called exit(3)" */
    /* The store's function at fault and as many callers as fit, as in "scan < load < boot"; or "". */
    char function[GUARD_FUNCTION_SIZE];
};

/* Runs do not nest. `body` may make any number of calls, and may reset the RAM between them. */
int guard_run(void (*body)(void *context), void *context);

/* Ends the run at once, as a power cut does. `code` is positive. */
_Noreturn void guard_leave(int code);
/* Ends the run for something that the store did: a broken flash rule (a positive `code`), or too
 * many flash operations (GUARD_HANG). Fills in the fault, and stops a debugger on the spot. */
_Noreturn void guard_reject(int code, const char *what);

/* Valid after GUARD_CRASH, GUARD_HANG or `guard_reject`, until the next run. */
const struct guard_fault *guard_fault(void);

/* Names the store's functions that were active when the last run ended, as `guard_fault` does.
 * After `guard_leave` they are known only when debugging. */
void guard_name_callers(char *names, size_t size);

extern volatile uint32_t guard_calls;

/* Starts the time budget afresh: call it before each call into the store. */
static inline void guard_kick(void)
{
    guard_calls = guard_calls + 1;
}

/* Says that the uncut run is over. Budgets, generous so far, now follow from its slowest call. */
void guard_calibrate(void);
/* The seconds that one call gets now, before it counts as a hang. */
double guard_patience(void);

/* For `replay`, before the store is opened: leaves faults for a debugger or sanitizer to see. */
void guard_set_debugging(bool debugging);
/* Stops the debugger, which must be there, at no cost to the run. */
void guard_breakpoint(void);

#endif
