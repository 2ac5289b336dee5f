#include "harness/engine/child.h"

#include "harness/base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    SLEEP_FACTOR = 5, /* a child that uses no CPU gets this many times the patience... */
    LEAST_SLEEP = 50  /* ...and this many ticks, as it may only be waiting for a core */
};

void *shared_new(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    if (memory == MAP_FAILED) {
        fputs("brownout: out of memory\n", stderr);
        exit(EXIT_TOOL_FAILED);
    }
    return memory;
}

void shared_free(void *memory, size_t size)
{
    munmap(memory, size);
}

bool child_start(struct child *child, const struct report *report,
                 void (*body)(void *context, int pipe), void *context, struct error *error)
{
    pid_t parent = getpid();
    int ends[2];

    *child = (struct child){.pid = -1, .pipe = -1};
    if (pipe2(ends, O_CLOEXEC) != 0)
        return error_tool(error, "cannot start a worker: %s", strerror(errno));
    fflush(NULL);
    *child = (struct child){.pid = fork(), .pipe = ends[0], .report = report, .pulse = report->pulse};
    if (child->pid == 0) {
        /* Ctrl-C reaches the whole group, and it is the parent that answers it. */
        signal(SIGINT, SIG_IGN);
        signal(SIGTERM, SIG_DFL);
        signal(SIGHUP, SIG_DFL);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        close(ends[0]);
        if (getppid() == parent)
            body(context, ends[1]);
        _exit(0);
    }

    int cause = errno;
    close(ends[1]);
    if (child->pid > 0)
        return true;
    child->pid = 0;
    close(ends[0]);
    return error_tool(error, "cannot start a worker: %s", strerror(cause));
}

/* Time is counted in ticks and in CPU, so neither a busy machine nor a suspended job looks wedged. */
void child_watch(struct child *child, double patience)
{
    clockid_t clock;
    double busy = clock_getcpuclockid(child->pid, &clock) == 0 ? clock_read(clock) : 0;

    if (child->report->pulse != child->pulse) {
        child->pulse = child->report->pulse;
        child->still_ticks = 0;
        child->busy_since = busy;
    } else if (busy - child->busy_since > patience ||
               ++child->still_ticks > LEAST_SLEEP + SLEEP_FACTOR * patience * 1000 / CHILD_TICK_MS) {
        child->wedged = true;
        kill(child->pid, SIGKILL);
    }
}

int child_reap(struct child *child)
{
    int status = 0;

    /* A store may have closed the pipe and run on. One that is ending keeps its own status. */
    kill(child->pid, SIGKILL);
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    close(child->pipe);
    child->pid = 0;
    return status;
}

bool child_seems_killed(const struct child *child, int status)
{
    int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

    return !child->wedged && (number == SIGKILL || number == SIGTERM || number == SIGHUP ||
                              number == SIGQUIT || number == SIGXCPU);
}

void child_blame(const struct child *child, int status, struct failure *failure)
{
    const struct failure *seen = &child->report->failure;
    struct failure death = {.kind = child->wedged ? OUTCOME_HANG : OUTCOME_CRASH,
                            .check = seen->check,
                            .symptom = child->wedged ? SYMPTOM_HANG : SYMPTOM_CRASH,
                            .cut = seen->cut,
                            .fault_count = seen->fault_count,
                            .first = seen->first,
                            .last = seen->last,
                            .call = seen->call};

    if (child->wedged)
        snprintf(death.detail, sizeof death.detail, "stopped answering, and had to be killed");
    else if (WIFSIGNALED(status))
        snprintf(death.detail, sizeof death.detail, "killed its process (%s)",
                 strsignal(WTERMSIG(status)));
    else
        snprintf(death.detail, sizeof death.detail, "ended its process with status %d",
                 WEXITSTATUS(status));
    *failure = death;
}
