/* What the tests of scenarios share. Each test runs in an empty folder of its own. */
#ifndef HARNESS_SCENARIO_TESTS_SUPPORT_H
#define HARNESS_SCENARIO_TESTS_SUPPORT_H

#include "harness/scenario/scenario.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define FLASH "flash: {pages: 8, page_size: 4096}\n"
#define STORE "store: {kind: map}\n"
#define WORKLOAD "workload: {steps: [set: {key: 1, size: 4}]}\n"
#define MINIMAL FLASH STORE WORKLOAD
#define STEPS(list) FLASH STORE "workload:\n  steps: " list "\n"

#define SETS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define TEST(name) cmocka_unit_test_setup_teardown(name, support_enter, support_leave)

int support_enter(void **state);
int support_leave(void **state);

/* `yaml` stands for "s.yaml", and `sets` may be NULL. What is loaded lasts until the test ends. */
struct scenario_list *load_cells(const char *yaml, size_t length, const char *const *sets);
const struct scenario *load_with(const char *yaml, const char *const *sets);
const struct scenario *load(const char *yaml);
/* The load must fail as bad input, with `message` somewhere in the error. */
void refuse_with(const char *yaml, const char *const *sets, const char *message);
void refuse(const char *yaml, const char *message);

/* Writes a file, and the folders above it. */
void save(const char *path, const char *text);
/* Writes ASCII as Notepad's "Unicode" does. */
void save_utf16(const char *path, const char *text);
/* One pass, as in "set 1/4 push /24 pop": verb, key and size. Valid until the next call. */
const char *story_of(const struct scenario *scenario);

#endif
