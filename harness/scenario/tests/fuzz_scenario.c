/* Any bytes as a scenario. What follows a form feed is a `--set`, and what follows a second one is in
 * every file that the scenario names: the real file system is out of reach. Beyond not crashing: a
 * refusal has a place, a cell's own arguments select it again, and what is written reads back.
 */
#include "harness/scenario/scenario.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct part {
    const char *bytes; /* NULL if the input has no such part */
    size_t length;
};

static struct part named_file;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __wrap_access(const char *path, int mode);
bool __wrap_file_read(const char *path, size_t limit, struct text *contents, struct error *error);

int __wrap_access(const char *path, int mode)
{
    errno = ENOENT;
    return named_file.bytes ? 0 : -1;
}

bool __wrap_file_read(const char *path, size_t limit, struct text *contents, struct error *error)
{
    text_add_bytes(contents, named_file.bytes, named_file.length);
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Ends `part` at its first form feed, and returns what follows that. */
static struct part split(struct part *part)
{
    const char *feed = part->bytes ? memchr(part->bytes, '\f', part->length) : NULL;
    if (!feed) {
        return (struct part){NULL, 0};
    }
    const size_t whole = part->length;
    part->length = (size_t)(feed - part->bytes);
    return (struct part){feed + 1, whole - part->length - 1};
}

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
    struct part file = {(const char *)data, size};
    struct part argument = split(&file);
    named_file = split(&argument);
    char *set = argument.length ? xasprintf("%.*s", (int)argument.length, argument.bytes) : NULL;
    const char *sets[] = {set};
    struct scenario_list list = {0};
    struct error error = {.placed = false};
    if (scenario_parse(&list, "fuzz.yaml", file.bytes, file.length,
                       (struct overrides){sets, set != NULL}, &error)) {
        select_again(list.items[list.count - 1], file.bytes, file.length);
        write_and_read(list.items[0]);
    } else {
        require(error.placed && error.status == EXIT_BAD_INPUT, error.text);
    }
    scenario_list_free(&list);
    free(set);
    return 0;
}
