/* The side of guard.h that only the other files of this folder use. */
#ifndef HARNESS_PLUGIN_GUARD_STATE_H
#define HARNESS_PLUGIN_GUARD_STATE_H

#include "harness/base/error.h"
#include "harness/plugin/frames.h"
#include "harness/plugin/guard.h"

#include <signal.h>

struct guard_state {
    volatile sig_atomic_t running;
    bool debugging;
};
extern struct guard_state guard_state;

/* Takes over the signals of a crash. False if there is no memory for the store's stack. */
bool guard_install(void);
/* Gives faults back to whoever had them: a sanitizer tells more about them than the guard can. */
void guard_yield_faults(void);
void guard_remove(void);

/* Ends the run as a crash of the store's function that is calling. */
_Noreturn void guard_crash(const char *format, ...) PRINTF_LIKE(1, 2);
/* Ends the run, from a signal handler too, as the fault of the innermost of `frames`. */
_Noreturn void guard_blame(int code, const char *what, const struct frames *frames);

#endif
