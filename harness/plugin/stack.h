/* The store's own stack, with unmapped space on both sides. */
#ifndef HARNESS_PLUGIN_STACK_H
#define HARNESS_PLUGIN_STACK_H

#include <stdbool.h>
#include <stdint.h>

/* Also gives signal handlers a stack. False if there is no memory. */
bool stack_prepare(void);
/* Debuggers unwind through this call. */
void stack_call(void (*body)(void *context), void *context);
/* Must follow a longjmp out of `stack_call`. */
void stack_abandoned(void);

enum stack_place { STACK_ELSEWHERE, STACK_INSIDE, STACK_BELOW, STACK_ABOVE };

enum stack_place stack_locate(uintptr_t address);

#endif
