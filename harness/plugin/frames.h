/* Where in its own code the store is. Safe in a signal handler, and on a damaged stack. */
#ifndef HARNESS_PLUGIN_FRAMES_H
#define HARNESS_PLUGIN_FRAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <ucontext.h>

enum { MAX_FRAMES = 96 };

struct frames {
    uintptr_t at[MAX_FRAMES]; /* an address in each of the store's active functions, innermost first */
    size_t count;
    bool in_harness; /* the innermost one has called back into the harness, or there is none */
};

/* Loads the unwinder, which a signal handler must not have to do. */
void frames_prepare(void);
/* From where a signal struck, or from the caller if `interrupted` is NULL. */
void frames_capture(struct frames *frames, const ucontext_t *interrupted);
/* For a fault handler: if the fault is that of `frames_capture` itself, resumes there. */
void frames_recover(void);

uintptr_t context_pc(const ucontext_t *context);
uintptr_t context_sp(const ucontext_t *context);
/* Where a function that has only just been called would return to. */
uintptr_t context_return_address(const ucontext_t *context);

#endif
