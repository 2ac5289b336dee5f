/* What a map, a queue or a steps store may hold, worked out from the calls that were made on it.
 *
 * 1. A model knows no format, and never takes a store's word: contents only choose among the states
 *    that the calls allow. `model_adopt`, for a flash image, is the one exception.
 * 2. A change that reported failure stays in doubt until a boot has shown whether it happened.
 * 3. What a boot has shown is durable from then on.
 */
#ifndef HARNESS_MODEL_MODEL_H
#define HARNESS_MODEL_MODEL_H

#include "harness/model/mismatch.h"
#include "harness/workload/workload.h"

#include <brownout/adapter.h>

#define NO_SLOT UINT32_MAX

struct model_rules {
    enum bo_model kind;
    uint32_t slots;        /* a map's keys, numbered from 0 */
    uint32_t keeps;        /* where `overwrites` */
    uint64_t rotate_bytes; /* payload that a rotation with no stated limit may drop */
    bool syncs;            /* a change is durable only after VERB_SYNC */
    bool overwrites;
    bool empty_at_boot;
    bool ties, immortals; /* the store has such keys */
    bool short_memory; /* forget old values, to run in constant memory; no copy may outlive a change */
};

/* Sets a key, or removes it where the value is not present. */
struct edit {
    uint32_t slot;
    struct sample value;
};

/* A call on the store, as a model sees it. */
struct deed {
    enum verb verb;
    uint32_t slot;   /* set, remove */
    uint32_t parent; /* set: a slot, or NO_SLOT */
    uint32_t count;  /* edits; entries drained; entries rotated at most, or ROTATE_DEFAULT */
    bool immortal;
    struct sample value;
    const struct edit *edits;
};

/* What a store gave when it was read. */
struct contents {
    struct sample *items; /* a map: one for each slot from `first`. A queue: oldest first */
    size_t count;
    uint32_t first;
    int status;                                   /* of the first read that failed, or BO_OK */
    uint32_t failed_slot;                         /* a map's, for `status`; that item is not present */
    bool (*holds)(void *context, uint32_t steps); /* a steps store is asked instead */
    void *context;
};

/* Every value written, in order: it tells a stale value from one that nobody wrote. A model and its
 * copies share one, so a copy must be done with before its original changes again. Starts as {0}. */
struct ledger {
    uint64_t *values;
    size_t capacity;
};

struct world;

struct model {
    const struct model_rules *rules;
    struct ledger *ledger;
    size_t remembered; /* values of `ledger` that are this model's */
    struct world *worlds;
    size_t world_count, world_capacity;
    bool rebooted; /* the power has been off since the contents were last judged */
    bool rotten;   /* bits have flipped: anything may be lost, and nothing may be wrong */
    /* From the last judgement: the atomic parts found of the change in flight, or in doubt. */
    uint32_t landed;
};

/* How much a store holds, at most. */
struct load {
    uint64_t count; /* keys, entries or steps */
    uint64_t bytes;
};

/* `model` is zeroed or was a model before, here and in `model_copy`. */
void model_start(struct model *model, const struct model_rules *rules, struct ledger *ledger);
void model_copy(struct model *model, const struct model *from);
void model_free(struct model *model);

/* Gives a new model the contents that a store starts with. False if a steps store holds none. */
bool model_adopt(struct model *model, const struct contents *contents);

/* The call returned BO_OK. */
void model_apply(struct model *model, const struct deed *deed);
/* The call failed, so it and the unsynced changes before it may or may not have happened. */
void model_doubt(struct model *model, const struct deed *deed);
/* The power goes off during `in_flight`, or between calls if that is NULL. */
void model_power_off(struct model *model, const struct deed *in_flight);

/* Whether the contents are fair. The first judgement after the power was off needs all of them. */
bool model_judge(struct model *model, const struct contents *contents, struct mismatch *mismatch);
/* Whether a drain or a relay that returned BO_OK handed over the right entries. Comes before apply. */
bool model_judge_handed(const struct model *model, const struct deed *deed,
                        const struct contents *handed, struct mismatch *mismatch);
/* Ends the doubt over a change in favour of `contents`, which were just judged fair. */
void model_resolve(struct model *model, const struct contents *contents);
/* Whether BO_NOT_FOUND is a fair answer to the call. */
bool model_may_lack(const struct model *model, const struct deed *deed);

static inline bool model_in_doubt(const struct model *model)
{
    return model->world_count > 1;
}

struct load model_load(const struct model *model);
/* The same, had `deed` been applied. */
struct load model_load_after(const struct model *model, const struct deed *deed);
/* The steps made, in the newest state. */
uint64_t model_steps(const struct model *model);
/* A map's value in its newest state. */
const struct sample *model_value(const struct model *model, uint32_t slot);

#endif
