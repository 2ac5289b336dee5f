/* What is under test: a scenario and its store, checked against each other. */
#ifndef HARNESS_ENGINE_SUBJECT_H
#define HARNESS_ENGINE_SUBJECT_H

#include "harness/model/model.h"
#include "harness/plugin/plugin.h"
#include "harness/scenario/scenario.h"

/* What the store was seen to take without a fault. It decides whether a later refusal is fair. */
struct room {
    struct load peak;
    uint64_t lifetime;     /* weight of the changes that it took before BO_FULL, or UINT64_MAX */
    uint64_t largest;      /* bytes in one change */
    uint64_t busiest_call; /* flash calls made in one call of the adapter */
    bool known;
};

struct subject {
    const struct scenario *scenario;
    struct plugin *plugin;
    uint64_t calls, changes; /* in one pass */
    uint32_t longest_value;
    bool removes; /* the workload has a removal or a pop */

    /* A map's keys, ascending: those that the workload names, and a few others between them. */
    uint32_t *keys;
    bool *unnamed;
    struct model_rules rules;
    struct text image;
    struct room room;
    bool reads_mapped; /* in the uncut run; so it is not worth watching whether a recovery does */
};

/* Close the subject after a failure too. */
bool subject_open(struct subject *subject, const struct scenario *scenario, struct plugin *plugin,
                  struct error *error);
void subject_close(struct subject *subject);

uint32_t subject_slot(const struct subject *subject, uint32_t key);
/* Whether the scenario asks for any fault at all. */
bool subject_has_faults(const struct subject *subject);

#endif
