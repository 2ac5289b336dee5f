/* How a store's contents differ from all that the reference model allows. Plain data. */
#ifndef HARNESS_MODEL_MISMATCH_H
#define HARNESS_MODEL_MISMATCH_H

#include "harness/model/sample.h"

enum mismatch_kind {
    MISMATCH_NONE,
    /* Lost */
    MISMATCH_MISSING,     /* a key has no value; a queue lacks an entry at either end */
    MISMATCH_STALE,       /* a key has an older value; a steps store holds too few steps */
    MISMATCH_RESURRECTED, /* a removed key, or a dropped entry, is back */
    MISMATCH_GAP,         /* a queue lacks an entry between two others */
    MISMATCH_UNREADABLE,  /* reading failed, with `status` */
    /* Corrupt */
    MISMATCH_FOREIGN,   /* data that nobody wrote there; a steps store holds no number of steps */
    MISMATCH_PARTIAL,   /* half of an atomic change, or a later change without an earlier one */
    MISMATCH_DUPLICATE, /* an entry twice */
    MISMATCH_ORDER,     /* entries in the wrong order */
    /* Flip */
    MISMATCH_APPEARED, /* the change in flight was not there on an earlier boot, and now is */
    MISMATCH_VANISHED  /* the reverse */
};

struct mismatch {
    enum mismatch_kind kind;
    /* A map's key; the place in a queue's walk, from 0; unused for steps. */
    uint32_t where;
    struct sample expected;
    struct sample alternative; /* where `has_alternative`: also fair, with the change in flight */
    struct sample found;
    bool has_alternative;
    /* Map: keys that have a value. Queue: entries. Steps: steps, with UINT64_MAX for none found. */
    uint64_t expected_count, found_count;
    uint32_t wrong_keys; /* map only */
    int status;
};

#endif
