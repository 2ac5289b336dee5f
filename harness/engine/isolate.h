/* Runs one function in a child, and waits for it. */
#ifndef HARNESS_ENGINE_ISOLATE_H
#define HARNESS_ENGINE_ISOLATE_H

#include "harness/engine/child.h"

enum isolated { ISOLATED_DONE, ISOLATED_DIED, ISOLATED_STOPPED, ISOLATED_BROKEN };

/* Runs `body` in a child, on `size` bytes of `data` that start with a report, and brings them back.
 * For ISOLATED_DIED the report has the violation. `stop` is optional. */
enum isolated isolate(void (*body)(void *data), void *data, size_t size,
                      const volatile sig_atomic_t *stop, struct error *error);

#endif
