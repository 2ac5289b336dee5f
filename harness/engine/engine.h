/* Runs a scenario against a store: the uncut run, then every cut, each judged by a reference model.
 *
 * 1. A cut's outcome depends on the scenario, its seed and the cut's ID alone. So a result is the
 *    same for any number of jobs, for either engine, with skipping or without, and over shards.
 * 2. `engine_run` makes its cuts in worker processes; the other calls work in this process.
 * 3. A violation is a result. A call fails only for a bad scenario, or when the tool itself does.
 */
#ifndef HARNESS_ENGINE_ENGINE_H
#define HARNESS_ENGINE_ENGINE_H

#include "harness/engine/failure.h"

#include <signal.h>
#include <stddef.h>

struct error;
struct meter;
struct plugin;
struct scenario;

enum engine_status {
    ENGINE_OK,
    ENGINE_BAD_INPUT, /* exit status 2 */
    ENGINE_BROKEN     /* exit status 3, such as a worker killed from outside; never a pass */
};

/* ---- run and check ---- */

struct engine_count {
    uint64_t changes;
    uint64_t operations;        /* programs and erases */
    uint64_t cuts[PHASE_COUNT]; /* before sampling; PHASE_NESTED is an estimate */
    uint64_t total;             /* what a run would cover, after `cuts.sample` */
    double branching;           /* deeper cuts under each cut, as estimated */
    bool uncut_fails;           /* the uncut run has a violation, so there would be no cuts */
};

struct engine_options {
    const struct engine_count *checked; /* optional: from `engine_check`, to spare doing that again */
    uint32_t jobs;                      /* 0 means one for each core */
    uint32_t shard, shards;             /* `shard` counts from 1; both 0 for the whole */
    bool replay;  /* the reference engine: every cut runs the workload from its start */
    bool no_skip; /* run even the cuts that provably end like another */
    bool fail_fast;
    double time_limit;                 /* seconds for this call; 0 for none */
    const volatile sig_atomic_t *stop; /* optional; a signal handler sets it */

    void *context; /* for the three calls below, each optional */
    /* About ten times a second. Cuts at depth 2 and more are estimated in `total`.
     * During the uncut run, `done` counts changes and `total` is 0. */
    void (*progress)(void *context, uint64_t done, uint64_t total);
    /* Equal for failures of one cause. Workers call it for every failure, so it must be quick and
     * pure. Without it, each kind of violation is one cause. */
    uint64_t (*cause)(const struct failure *failure);
    /* Called at the end, in order, for the first few failures of each cause, to word them and pass
     * them to `result_add_failure`. `cuts` is the cause's count with its first failure, then 0. */
    void (*file)(void *context, const struct failure *failure, uint64_t cuts, struct result *result);
};

/* Feeds `meter` (optional) during the uncut run, then fills `result`, which starts zeroed. If the
 * uncut run has a violation, that is the only one, and nothing is cut. */
enum engine_status engine_run(const struct scenario *scenario, struct plugin *plugin,
                              const struct engine_options *options, struct meter *meter,
                              struct result *result, struct error *error);

/* Makes the uncut run alone, to validate the scenario against its store and to count its cuts. With
 * `cuts: none` it stops after the first 20,000 calls. */
enum engine_status engine_check(const struct scenario *scenario, struct plugin *plugin,
                                struct engine_count *count, struct error *error);

/* ---- replay ---- */

enum event_kind {
    EVENT_BOOT,    /* RAM is reset; the call of `mount` follows */
    EVENT_CALL,    /* `call` begins */
    EVENT_RETURN,  /* `call` returned `status` */
    EVENT_FLASH,   /* `operation` returned `status`; `data` is what was read or programmed */
    EVENT_FAULT,   /* `fault` has struck; `before`, `after` and `weak` cover its operation's range */
    EVENT_ROT,     /* one bit flipped in `operation`'s one byte: see `before` and `after` */
    EVENT_CHECK,   /* `check` begins */
    EVENT_VERIFIED /* everything was read and is fair; `outcome` is OUTCOME_OLD or OUTCOME_NEW */
};

/* Pointers hold only during the observer's call. */
struct event {
    enum event_kind kind;
    const struct call *call;
    struct flash_operation operation;
    const struct fault *fault;
    const uint8_t *data; /* also for EVENT_FAULT: what a torn program meant to write */
    const uint8_t *before, *after, *weak;
    const uint8_t *image; /* the whole flash as it is now, for every kind of event */
    uint32_t image_size;
    int status;
    enum check check;
    enum outcome outcome;
};

typedef void engine_observer(void *context, const struct event *event);

struct verdict {
    enum outcome outcome;
    struct failure failure; /* where `outcome` is a violation */
};

/* Runs the workload from its start to `cut`, then the checks. `observer` is optional. A cut that
 * the scenario does not have is bad input; its tear need not be one of the scenario's. */
enum engine_status engine_replay(const struct scenario *scenario, struct plugin *plugin,
                                 const struct cut *cut, engine_observer *observer, void *context,
                                 struct verdict *verdict, struct error *error);

/* ---- shrinking ---- */

struct engine_search {
    /* Only cuts of its kind, depth and tears are tried, from the last operation back to the first,
     * and only a violation of its kind counts. */
    const struct failure *like;
    bool (*accept)(void *context, const struct failure *failure); /* optional further test */
    void *context;
    uint64_t most_cuts; /* gives up after running this many; 0 for no limit */
};

/* Stops at the first like failure. `verdict->outcome` is OUTCOME_OLD if there is none, which
 * includes a workload that the store rejects or fails in another way without a cut. */
enum engine_status engine_search(const struct scenario *scenario, struct plugin *plugin,
                                 const struct engine_search *search, struct verdict *verdict,
                                 struct error *error);

/* ---- image ---- */

/* Makes the uncut run, with a closing `sync` where the store has one, and gives the flash as it
 * leaves it. The caller frees `*image`, which is NULL if `verdict` has a violation. */
enum engine_status engine_image(const struct scenario *scenario, struct plugin *plugin, uint8_t **image,
                                uint32_t *size, struct verdict *verdict, struct error *error);

#endif
