/* One simulated device: a chip, the store's RAM, and the reference model that judges them.
 *
 * 1. Whatever calls the store runs inside `device_run`. A violation, or reaching the operation named
 *    by `stop_at`, ends that run on the spot.
 * 2. Marks nest. Going back to one costs what was touched since, not the size of the chip.
 * 3. `report` always says where the device is, so a watcher can tell even if this process dies.
 */
#ifndef HARNESS_ENGINE_DEVICE_H
#define HARNESS_ENGINE_DEVICE_H

#include "harness/engine/engine.h"
#include "harness/engine/followups.h"
#include "harness/engine/value_buffer.h"
#include "simflash/sim.h"

#define NO_STOP UINT64_MAX
#define NO_PAGE UINT32_MAX

/* What another process may watch. */
struct report {
    volatile uint64_t pulse; /* grows with each call of the store */
    struct failure failure;  /* whole only after RUN_FAILED */
};

/* Sees each program and erase before it happens. */
struct tap {
    void (*see)(void *context, const struct sim_op *op);
    void *context;
};

/* All that a mark saves, beside the chip, the model and the RAM. */
struct standing {
    struct workload_cursor cursor;
    uint64_t steps;          /* taken of the workload: the first mount, then each call */
    uint64_t calls, changes; /* of the workload, so far */
    uint64_t operations;     /* programs and erases since the count was last set to 0 */
    uint64_t stop_at;
    uint64_t weight; /* of all changes made */
    struct tap tap;
    struct meter *meter;
    bool mounted;
    bool last_mount; /* the next mount is the one that ends the workload */

    uint64_t unread;      /* additions since everything was last read */
    uint64_t last_count;  /* how much there was to read then */
    bool full;            /* the last addition got BO_FULL */
    uint32_t full_runs;   /* runs of BO_FULL answers so far */
    uint32_t failures;    /* additions in a row that failed on worn flash */
    bool doubts_addition; /* the change that reported failure would have added data */

    uint32_t faults, changes_after;
    uint32_t torn_pages[CUT_MAX_DEPTH];
    uint32_t damaged_page; /* of the last erase that was torn, or NO_PAGE */
    bool weak;             /* some bits may read at random */

    /* To tell a flip from a loss: the model at the fault, the first boot's view, and deeds since. */
    const struct model *at_fault;
    uint32_t landed;
    size_t deed_count;
};

struct snapshot {
    struct standing standing;
    struct model model;
    struct ram_image *ram;
    bool has_ram;
};

/* An operation that was about to begin. Starts as {0}. */
struct pause {
    struct sim_op op; /* of no length at the end of the workload */
    struct fault fault;
    uint8_t *data;
    size_t capacity;
};

enum { DEVICE_MARKS = 3 * CUT_MAX_DEPTH + 8 };

struct device {
    struct subject *subject;
    struct bo_sim *sim;
    const struct bo_sim_counters *counters;
    struct standing now;
    struct model model;
    struct report *report;
    engine_observer *observer;
    void *observer_context;

    struct pause *pause;         /* receives the operation at `stop_at`... */
    const struct cut *error_cut; /* ...unless this says how it is to fail */
    bool struck;                 /* it has failed so, in the present call */
    bool surveying;              /* the subject's room is being measured */
    const struct request *flight;
    int status; /* of the last call */
    uint32_t call_writes, call_erases;
    uint64_t reads_before;
    uint64_t read_budget, write_budget, erase_budget;

    struct request step, own; /* the workload's present call, and the harness's */
    struct followups followups;
    struct contents contents;
    size_t contents_capacity, contents_limit;
    struct value_buffer buffer; /* for `get` */
    struct deed *deeds;
    size_t deed_capacity;
    struct model shadow;
    struct ledger ledger;
    struct snapshot marks[DEVICE_MARKS];
    size_t mark_count;
};

enum run_end {
    RUN_DONE,
    RUN_PAUSED, /* at `stop_at`; or after the call in which an operation failed */
    RUN_FAILED  /* a violation */
};

/* The codes with which a run leaves the guard. */
enum { LEFT_PAUSED = 1, LEFT_FAILED, LEFT_RULE };

struct device *device_new(struct subject *subject, struct report *report);
void device_free(struct device *device);
/* A blank chip, or the scenario's image, with no marks. The store has not been called. */
void device_reset(struct device *device);

enum run_end device_run(struct device *device, void (*body)(struct device *device, void *context),
                        void *context);
_Noreturn void device_fail(struct device *device, enum outcome kind, enum symptom symptom);
_Noreturn void device_pause(void);
bool device_is_worn(const struct device *device);
void device_tell(const struct device *device, struct event *event);
void device_begin_check(struct device *device, enum check check);

/* ---- marks.c ---- */

/* Returns the mark's number. Without `ram`, the store must boot first after going back. */
size_t device_mark(struct device *device, bool ram);
/* Goes back to a mark, and drops those after it. */
void device_rewind(struct device *device, size_t mark);
/* The same, and drops this one too. */
void device_release(struct device *device, size_t mark);
/* Runs `stage` and undoes it. An observer sees it only if it fails, and then it is not undone. */
bool device_side_trip(struct device *device, bool ram,
                      bool (*stage)(struct device *device, void *context), void *context);

/* ---- strike.c ---- */

void device_hook_chip(struct device *device);
/* Tears the paused operation as the last point of `cut` says. */
void device_strike(struct device *device, const struct pause *pause, const struct cut *cut,
                   const struct cut_point *point);
/* Files a fault in the report. */
void device_note_fault(struct device *device, const struct fault *fault);

#endif
