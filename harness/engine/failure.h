/* One violation, as plain data that can cross between processes. harness/explain/ words it. */
#ifndef HARNESS_ENGINE_FAILURE_H
#define HARNESS_ENGINE_FAILURE_H

#include "harness/engine/cut.h"
#include "harness/model/mismatch.h"
#include "harness/plugin/guard.h"
#include "harness/results/result.h"

#include <stdbool.h>
#include <stdint.h>

enum check {
    CHECK_WORKLOAD,    /* while the workload itself ran: uncut, between soak cuts, or up to an error */
    CHECK_RECOVERY,    /* 1: mount, and read everything */
    CHECK_SECOND_BOOT, /* 2: reboot and read again */
    CHECK_ONE_CHANGE,  /* 3: make one change, reboot and read */
    CHECK_GO_ON,       /* 4: make more changes, reboot and read */
    CHECK_CARRY_ON     /* after an injected error, before any reboot */
};

enum symptom {
    SYMPTOM_CONTENTS, /* the store holds or gave the wrong data: see `mismatch` */
    SYMPTOM_STATUS,   /* `call` returned `status` */
    SYMPTOM_RULE,     /* `broken` broke the rule that `detail` names */
    SYMPTOM_HANG,     /* `detail` names the budget that ran out */
    SYMPTOM_CRASH     /* `detail` has the signal, or the text given to `fail` */
};

/* One call of the adapter. Text is static, and workers are forks, so the pointers hold in all. */
struct call {
    const char *verb; /* "mount", "set", "get", "walk", "holds", ...; NULL for no call */
    uint64_t index;   /* calls of the workload before it; for the harness's own, those before the cut */
    uint64_t change;  /* the same, counting only changes */
    uint32_t key;     /* where `has_key`; the step's number for `step` and `holds` */
    uint32_t length;  /* bytes of value or entry */
    uint32_t line;    /* of its step in the scenario; 0 for the harness's own calls */
    bool has_key;
};

enum flash_access { ACCESS_NONE, ACCESS_READ, ACCESS_PROGRAM, ACCESS_ERASE };

struct flash_operation {
    enum flash_access access;
    uint32_t address, length;
    uint32_t page;
    uint32_t place; /* programs and erases that its call had made before it */
};

/* Where one cut or injected error fell. */
struct fault {
    struct call call;                 /* in flight; no verb for the cut at the end, and for bit rot */
    struct flash_operation operation; /* ACCESS_NONE for the cut at the end, and for bit rot */
    uint32_t byte;
    uint8_t tear;
    bool call_erases; /* the call had begun an erase by then, as a compaction does */
};

#define FAILURE_DETAIL_SIZE 160

struct failure {
    enum outcome kind; /* a violation */
    enum check check;
    enum symptom symptom;
    struct cut cut;
    uint64_t order; /* place among the scenario's cuts, whatever the jobs or shards */

    uint32_t fault_count; /* 0 in the uncut run */
    struct fault first;   /* the first fault; for soak, the one before the last */
    struct fault last;    /* the same as `first` where there was only one */
    bool worn;            /* under `wear_out`, a page had passed its endurance */

    bool fills, overwrites; /* what the scenario says of the store */
    uint32_t keeps;         /* where it `overwrites` */

    struct call call;       /* the call in which, or by which, it showed */
    uint32_t changes_after; /* changes made between the last fault and that call */
    int status;
    struct mismatch mismatch;
    struct flash_operation broken;
    char detail[FAILURE_DETAIL_SIZE];
    char function[GUARD_FUNCTION_SIZE]; /* of the store, for a crash, a hang or a rule; or empty */
    char log[FAILURE_DETAIL_SIZE];      /* the store's last `log` line since the fault, or empty */
};

#endif
