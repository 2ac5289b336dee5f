/* Shows what a fault did to the bytes of its operation, as rows of hex. */
#ifndef HARNESS_EXPLAIN_TORN_BYTES_H
#define HARNESS_EXPLAIN_TORN_BYTES_H

#include "harness/engine/engine.h"
#include "harness/explain/chapters.h"

/* For EVENT_FAULT and EVENT_ROT. Of a long operation, only the rows that tell most. */
void add_torn_bytes(struct chapters *chapters, const struct event *event, uint8_t erased_value);

#endif
