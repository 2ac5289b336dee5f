/* The readers of a scenario's sections, and what passes between them. */
#ifndef HARNESS_SCENARIO_SECTIONS_H
#define HARNESS_SCENARIO_SECTIONS_H

#include "harness/scenario/reader.h"

/* The keys at the top of a file that a matrix may vary, then NULL. */
extern const char *const section_names[];

/* Returns a hash of the image's contents, or 0 where there is none. */
uint64_t read_flash(struct reader *reader, struct field section, struct scenario_flash *flash);

struct step_list {
    struct step root;
    uint32_t opening;
    uint64_t hash;
    /* Of the recordings that have times. */
    double recorded_changes;
    double recorded_seconds;
};

/* NULL on failure. */
const struct step_list *read_steps(struct reader *reader, struct field steps);

/* Fills in all but the scenario's path, text, axes and sets. `name` is set only if given. */
bool read_scenario(struct reader *reader, const struct node *root, struct scenario *scenario);

/* Of the flash, store, cuts, duty and expectations: what `scenario_write` writes, less the paths. */
uint64_t settings_hash(const struct scenario *scenario);

#endif
