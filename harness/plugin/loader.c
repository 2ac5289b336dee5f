#include "harness/plugin/loader.h"

#include "harness/base/hash.h"
#include "harness/plugin/guard.h"
#include "harness/plugin/heap.h"
#include "harness/plugin/objects.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

struct load {
    const char *path;
    void *handle;
};

static const char *awaited_path;

/* The start-up code of every shared object calls the profiler's hook, if the program exports one. That
 * is the only moment between relocation and the constructors, whose blocks belong in the store's heap.
 */
void before_constructors(void) __asm__("__gmon_start__") __attribute__((weak, visibility("default")));

void before_constructors(void)
{
    if (!awaited_path)
        return;
    objects_find(awaited_path);
    awaited_path = NULL;
    objects_rebind();
}

static void open_library(void *context)
{
    struct load *load = context;
    load->handle = dlopen(load->path, RTLD_NOW | RTLD_LOCAL);
}

static void explain_refusal(const char *path, struct text *problem)
{
    static const char undefined[] = "undefined symbol: ";
    const char *reason = dlerror();
    reason = reason ? reason : "the system's loader refused it";
    const char *symbol = strstr(reason, undefined);
    size_t length = strlen(path);
    if (symbol)
        text_printf(problem, "%s; add the source file or library that defines it to the build line",
                    symbol);
    else if (strncmp(reason, path, length) == 0 && reason[length] == ':')
        text_add(problem, reason + length + strlen(": "));
    else
        text_add(problem, reason);
}

/* An object whose constructor failed stays loaded, half made, and `dlopen` would hand it out again. */
static struct failed_load {
    uint64_t path_hash;
    struct guard_fault fault;
} * failed_loads;
static size_t failed_count, failed_capacity;

static const struct guard_fault *run_constructors(struct load *load)
{
    uint64_t path_hash = hash_string(HASH_START, load->path);
    for (size_t i = 0; i < failed_count; i++)
        if (failed_loads[i].path_hash == path_hash)
            return &failed_loads[i].fault;

    awaited_path = load->path;
    int result = guard_run(open_library, load);
    awaited_path = NULL;
    if (result == GUARD_RETURNED)
        return NULL;
    heap_keep_blocks(); /* libraries that it shares with other stores may point to them */
    failed_loads = xgrow(failed_loads, &failed_capacity, failed_count + 1, sizeof *failed_loads);
    failed_loads[failed_count++] = (struct failed_load){path_hash, *guard_fault()};
    return guard_fault();
}

void *loader_load(const char *path, struct text *problem)
{
    struct load load = {path, NULL};
    const struct guard_fault *fault = run_constructors(&load);
    if (fault) {
        text_printf(problem, "it failed while starting up%s%s: %s", fault->function[0] ? ", in " : "",
                    fault->function, fault->what);
        return NULL;
    }
    struct link_map *map = NULL;
    if (!load.handle || dlinfo(load.handle, RTLD_DI_LINKMAP, &map) != 0) {
        explain_refusal(path, problem);
        return NULL;
    }
    objects_find(map->l_name);
    objects_rebind(); /* for an object that was linked without the usual start-up code */
    return load.handle;
}
