/* A process that calls the store, watched from outside in case the store kills or wedges it. */
#ifndef HARNESS_ENGINE_CHILD_H
#define HARNESS_ENGINE_CHILD_H

#include "harness/engine/device.h"

#include <sys/types.h>

enum { CHILD_TICK_MS = 100 };

struct child {
    pid_t pid; /* 0 once it has been reaped */
    int pipe;  /* reads as ended once the child has gone */
    const struct report *report;
    uint64_t pulse;
    uint32_t still_ticks;
    double busy_since; /* its CPU time when its pulse last moved */
    bool wedged;
};

/* Zeroed memory that children share. Exits with status 3 if there is none. */
void *shared_new(size_t size);
void shared_free(void *memory, size_t size);

/* The child runs `body` with the other end of the pipe, and ends. It never outlives this process. */
bool child_start(struct child *child, const struct report *report,
                 void (*body)(void *context, int pipe), void *context, struct error *error);
/* Call it once a tick. Kills a child whose pulse has stopped; `patience` is in seconds of CPU time. */
void child_watch(struct child *child, double patience);
/* Ends the child if it has not ended, and returns its status as `waitpid` gives it. */
int child_reap(struct child *child);

/* Whether the signal that ended it is one that people and systems send, more often than stores. */
bool child_seems_killed(const struct child *child, int status);
/* The violation that stands for its death, at the place that its report shows. */
void child_blame(const struct child *child, int status, struct failure *failure);

#endif
