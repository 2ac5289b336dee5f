/* Typed values out of a tree, for the readers of each section of a scenario.
 *
 * 1. The first failure sticks: later ones are dropped, and a value that cannot be read is its fallback.
 *    So a section reads as a list of assignments, and tests `failed` only before it relies on them.
 * 2. A field without a node is absent, and reads as its fallback.
 */
#ifndef HARNESS_SCENARIO_READER_H
#define HARNESS_SCENARIO_READER_H

#include "harness/scenario/bounds.h"
#include "harness/scenario/memo.h"
#include "harness/scenario/node.h"
#include "harness/scenario/quantity.h"
#include "harness/scenario/scenario.h"
#include "harness/workload/step.h"

struct reader {
    struct arena *arena;
    const char *path; /* of the scenario */
    struct error *error;
    bool failed;
    /* What the cells of a matrix share. */
    struct memo chips;
    struct memo images;
    struct memo recordings;
    struct memo step_lists;
    size_t step_count;
};

struct field {
    const char *name;
    const struct node *node;
};

void reader_free(struct reader *reader);
/* Returns false. */
bool reader_fail(struct reader *reader, struct position at, const char *format, ...) PRINTF_LIKE(3, 4);
/* Fails with "NAME: 'text' CAUSE", unless `cause` is NULL. Returns whether it is NULL. */
bool reader_accept(struct reader *reader, struct field field, const char *cause);

struct field field_of(const struct node *mapping, const char *name);
/* The same, but fails with "OWNER needs 'NAME'" if it is absent. */
struct field field_needed(struct reader *reader, struct field owner, const char *name);

/* Whether the field is there and of this kind. Fails if it is of another. */
bool read_kind(struct reader *reader, struct field field, enum node_kind kind);
/* Whether the field is a mapping whose keys are all among `keys`, or start with "x-". */
bool read_mapping(struct reader *reader, struct field field, const char *const *keys);

/* NULL if absent. */
const char *read_text(struct reader *reader, struct field field);
/* A name for people: one line, not empty, and of bounded length. */
const char *read_name(struct reader *reader, struct field field);
/* A file that is named relative to the scenario. */
const char *read_path(struct reader *reader, struct field field);
/* Whether `path`, from `read_path`, is there to be read. Fails if it is named but is not. */
bool read_readable(struct reader *reader, struct field field, const char *path);
/* Whether the field is this word, in any letter case. */
bool field_says(struct field field, const char *word);
/* The same for a field that is otherwise a number, so that any other word fails. */
bool read_word(struct reader *reader, struct field field, const char *word);
/* The index in `names`, or -1. `what` names the list in a message, as in "tear". */
int read_choice(struct reader *reader, struct field field, const char *what, const char *const *names);
/* One bit for each name in a list, or in a string with commas. */
uint32_t read_choices(struct reader *reader, struct field field, const char *what,
                      const char *const *names);

bool read_switch(struct reader *reader, struct field field, bool fallback);
uint64_t read_whole(struct reader *reader, struct field field, enum unit unit, uint64_t min,
                    uint64_t max, uint64_t fallback);
uint32_t read_count(struct reader *reader, struct field field, uint32_t min, uint32_t max,
                    uint32_t fallback);
/* "4..64", or one number. Absent, it is 0..0. */
struct range read_range(struct reader *reader, struct field field, enum unit unit, uint32_t max);
/* Absent, it is 0. */
double read_real(struct reader *reader, struct field field, enum unit unit);
double read_positive(struct reader *reader, struct field field, enum unit unit);

#endif
