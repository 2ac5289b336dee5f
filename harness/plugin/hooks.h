/* What a store gets in place of the library calls that would outlive a power cut, end the process or
 * reach the harness's output.
 */
#ifndef HARNESS_PLUGIN_HOOKS_H
#define HARNESS_PLUGIN_HOOKS_H

#include "harness/plugin/heap.h"

typedef void any_function(void);

/* The replacement for the function `name`, or NULL. */
any_function *hook_find(const char *name);

/* State that libc would have kept for the store, and that is part of its RAM. */
struct span hooks_state(void);

#endif
