/* Tells one replayed cut: the last operations, the torn bytes, each check, and what the store said. */
#ifndef HARNESS_EXPLAIN_STORY_H
#define HARNESS_EXPLAIN_STORY_H

#include "harness/base/text.h"
#include "harness/engine/engine.h"

#include <stdio.h>

struct story;

/* With `in_full`, every call and every flash operation is printed as it happens. */
struct story *story_new(FILE *out, const struct scenario *scenario, const struct cut *cut,
                        bool in_full);
/* Has `call` made once the cut's last fault has struck, before the store sees what it did. */
void story_at_last_fault(struct story *story, void (*call)(void));
void story_free(struct story *story);

/* The `engine_observer`; its context is the story. */
void story_observe(void *context, const struct event *event);
/* Prints what has happened so far. */
void story_print(struct story *story);
void story_print_verdict(struct story *story, const struct verdict *verdict);

/* The flash as the last fault left it, or at the end where there was none. */
const struct text *story_image(const struct story *story);

#endif
