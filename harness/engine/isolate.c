#include "harness/engine/isolate.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { ISOLATED_PATIENCE = 2 }; /* in units of the guard's own limit */

struct isolation {
    void (*body)(void *data);
    void *data;
};

static void run_isolated(void *context, int pipe)
{
    const struct isolation *isolation = context;

    isolation->body(isolation->data);
    if (write(pipe, "", 1) != 1)
        _exit(EXIT_TOOL_FAILED);
}

/* Waits for the child to end. True if it said that it had finished. */
static bool await(struct child *child, const volatile sig_atomic_t *stop)
{
    struct pollfd ready = {.fd = child->pipe, .events = POLLIN};
    char byte;

    while (!(stop && *stop)) {
        int count = poll(&ready, 1, CHILD_TICK_MS);
        if (count > 0)
            return read(child->pipe, &byte, 1) == 1;
        if (count == 0)
            child_watch(child, ISOLATED_PATIENCE * guard_patience());
    }
    return false;
}

enum isolated isolate(void (*body)(void *data), void *data, size_t size,
                      const volatile sig_atomic_t *stop, struct error *error)
{
    struct isolation isolation = {body, shared_new(size)};
    enum isolated end = ISOLATED_BROKEN;
    struct child child;

    /* A store that sends itself such a signal does so again. */
    for (int attempt = 0; attempt < 2; attempt++) {
        memcpy(isolation.data, data, size);
        if (!child_start(&child, isolation.data, run_isolated, &isolation, error))
            break;

        bool finished = await(&child, stop);
        int status = child_reap(&child);
        if (stop && *stop) {
            end = ISOLATED_STOPPED;
        } else if (finished && attempt > 0) {
            error_tool(error, "a worker was killed from outside");
        } else if (finished) {
            end = ISOLATED_DONE;
        } else if (attempt == 0 && child_seems_killed(&child, status)) {
            continue;
        } else {
            end = ISOLATED_DIED;
            child_blame(&child, status, &((struct report *)isolation.data)->failure);
        }
        memcpy(data, isolation.data, size);
        break;
    }
    shared_free(isolation.data, size);
    return end;
}
