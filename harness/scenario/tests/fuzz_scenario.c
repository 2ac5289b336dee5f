/* Any bytes as a scenario, and what follows a form feed as `--set`. Beyond not crashing: a refusal has
 * a place, a cell's own arguments select it again, and what is written reads back.
 */
#include "harness/scenario/scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds, const char *detail)
{
    if (!holds) {
        (void)fprintf(stderr, "%s\n", detail);
        abort();
    }
}

static void write_and_read(const struct scenario *scenario)
{
    struct change changes[32];
    struct workload_cursor cursor;
    size_t count = 0;
    uint64_t bytes = 0;
    workload_start(&cursor, &scenario->workload);
    while (count < COUNT_OF(changes) && bytes < 4096 &&
           workload_next_endless(&cursor, &changes[count])) {
        bytes += change_user_bytes(&changes[count++]);
    }
    struct text text = {0};
    struct scenario_list copy = {0};
    struct error error;
    scenario_write(&text, scenario, changes, count, "copy.yaml");
    require(scenario_parse(&copy, "copy.yaml", text.data, text.length, (struct overrides){0}, &error),
            error.text);
    scenario_list_free(&copy);
    text_free(&text);
}

static void select_again(const struct scenario *cell, const char *bytes, size_t size)
{
    struct scenario_list alone = {0};
    struct error error;
    require(scenario_parse(&alone, cell->path, bytes, size,
                           (struct overrides){cell->sets, cell->set_count}, &error),
            error.text);
    require(alone.count == 1 && alone.items[0]->fingerprint == cell->fingerprint, cell->name);
    scenario_list_free(&alone);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data;
    const char *feed = memchr(bytes, '\f', size);
    size_t length = feed ? (size_t)(feed - bytes) : size;
    char *set = feed ? xasprintf("%.*s", (int)(size - length - 1), feed + 1) : NULL;
    const char *sets[] = {set};
    struct scenario_list list = {0};
    struct error error = {.placed = false};
    if (scenario_parse(&list, "fuzz.yaml", bytes, length, (struct overrides){sets, set != NULL},
                       &error)) {
        select_again(list.items[list.count - 1], bytes, length);
        write_and_read(list.items[0]);
    } else {
        require(error.placed && error.status == EXIT_BAD_INPUT, error.text);
    }
    scenario_list_free(&list);
    free(set);
    return 0;
}
