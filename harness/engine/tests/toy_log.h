/* The flash side of the toy store: each commit appends the whole contents as one checked record. */
#ifndef HARNESS_ENGINE_TESTS_TOY_LOG_H
#define HARNESS_ENGINE_TESTS_TOY_LOG_H

#include <brownout/adapter.h>
#include <stdbool.h>

enum { TOY_BYTES = 200 };

struct toy_contents {
    uint32_t size;
    uint8_t bytes[TOY_BYTES];
};

/* Whether `store.options.flaw` is this one. */
bool toy_flaw(const char *name);
/* Returns whether the newest page ends in a torn record. */
bool toy_load(const struct bo_host *host, struct toy_contents *contents);
int toy_save(const struct toy_contents *contents);

#endif
