#include "harness/scenario/tests/support.h"

#include "harness/base/file.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static struct scenario_list lists[256];
static size_t list_count;
static struct text story;

int support_enter(void **state)
{
    const char *parent = getenv("TMPDIR");
    *state = xasprintf("%s/brownout-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(*state) ? chdir(*state) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

int support_leave(void **state)
{
    while (list_count) {
        scenario_list_free(&lists[--list_count]);
    }
    text_free(&story);
    int status = chdir("/") || nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return status;
}

static struct overrides overrides_of(const char *const *sets)
{
    struct overrides overrides = {sets, 0};
    while (sets && sets[overrides.count]) {
        overrides.count++;
    }
    return overrides;
}

struct scenario_list *load_cells(const char *yaml, size_t length, const char *const *sets)
{
    struct error error;
    assert_true(list_count < COUNT_OF(lists));
    struct scenario_list *list = &lists[list_count++];
    if (!scenario_parse(list, "s.yaml", yaml, length, overrides_of(sets), &error)) {
        fail_msg("%s\nin:\n%.500s", error.text, yaml);
    }
    return list;
}

const struct scenario *load_with(const char *yaml, const char *const *sets)
{
    const struct scenario_list *list = load_cells(yaml, strlen(yaml), sets);
    assert_int_equal(list->count, 1);
    return list->items[0];
}

const struct scenario *load(const char *yaml)
{
    return load_with(yaml, NULL);
}

void refuse_with(const char *yaml, const char *const *sets, const char *message)
{
    struct scenario_list list = {0};
    struct error error = {.text = "no error"};
    bool ok = scenario_parse(&list, "s.yaml", yaml, strlen(yaml), overrides_of(sets), &error);
    scenario_list_free(&list);
    if (ok || error.status != EXIT_BAD_INPUT || !strstr(error.text, message)) {
        fail_msg("wanted: %s\nfound: %s\nin:\n%.500s", message, error.text, yaml);
    }
}

void refuse(const char *yaml, const char *message)
{
    refuse_with(yaml, NULL, message);
}

void save(const char *path, const char *text)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char *folder = xasprintf("%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
        free(folder);
    }
    struct error error;
    assert_true(file_write(path, text, strlen(text), &error));
}

void save_utf16(const char *path, const char *text)
{
    struct text wide = {0};
    struct error error;
    text_add(&wide, "\xFF\xFE");
    for (; *text; text++) {
        text_add_bytes(&wide, (const char[]){*text, 0}, 2);
    }
    assert_true(file_write(path, wide.data, wide.length, &error));
    text_free(&wide);
}

const char *story_of(const struct scenario *scenario)
{
    struct workload_cursor cursor;
    struct change change;
    text_clear(&story);
    workload_start(&cursor, &scenario->workload);
    while (workload_next(&cursor, &change)) {
        text_printf(&story, "%s%s", story.length ? " " : "", verb_names[change.verb]);
        text_add(&story, verb_has_key(change.verb) || verb_has_value(change.verb) ? " " : "");
        if (verb_has_key(change.verb)) {
            text_printf(&story, "%u", change.key);
        }
        if (verb_has_value(change.verb)) {
            text_printf(&story, "/%u", change.value.size);
        }
    }
    return story.data;
}
