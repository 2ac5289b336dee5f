#include "harness/plugin/plugin.h"

#include "harness/base/hash.h"
#include "harness/plugin/adapter_check.h"
#include "harness/plugin/checkers.h"
#include "harness/plugin/guard_state.h"
#include "harness/plugin/heap.h"
#include "harness/plugin/loader.h"
#include "harness/plugin/log.h"
#include "harness/plugin/objects.h"
#include "harness/plugin/options.h"
#include "harness/plugin/ram_state.h"

#include <stdlib.h>
#include <string.h>

static struct open_store {
    struct plugin plugin;
    struct arena arena;
    const struct store_option *options;
    const char **option_values;
    size_t option_count;
} store;

static const char *host_option(const char *name)
{
    for (size_t i = 0; name && i < store.option_count; i++)
        if (strcmp(store.options[i].name, name) == 0)
            return store.option_values[i];
    return NULL;
}

static void host_fail(const char *why)
{
    guard_crash("called fail(\"%.*s\")", (int)GUARD_WHAT_SIZE - 20, why ? why : "");
}

static struct bo_host host;

static const char *missing_runtime(const struct elf_file *file)
{
    return under_asan() ? NULL : elf_file_needs(file, "libasan.");
}

static void set_name(struct plugin *plugin)
{
    const char *name = plugin->adapter.name;
    size_t length = name ? strcspn(name, "\n") : 0;
    if (length == 0) {
        name = strrchr(plugin->path, '/') + 1;
        length = strcspn(name + 1, ".") + 1;
    }
    char *copy = arena_alloc(&store.arena, length + 1, 1);
    copy_printable(copy, length + 1, name, length);
    plugin->name = copy;
}

/* Page faults not of the store's doing would stop a debugger, and Valgrind cannot resume one. */
static void capture_ram(void)
{
    static const char *const instrumented[] = {"__asan_init", NULL};
    bool debugging = guard_state.debugging;
    ram_capture(!debugging && !under_debugger() && !under_valgrind());
    bool is_sanitized = objects_import(instrumented);
    heap_set_fenced(is_sanitized);
    if (debugging && is_sanitized)
        guard_yield_faults();
}

static bool load(const char *path, const struct elf_file *file, struct text *problem)
{
    const char *runtime = missing_runtime(file);
    if (runtime) {
        text_printf(problem,
                    "it was built with AddressSanitizer; put LD_PRELOAD=%s before the command, or "
                    "keep that build for `brownout replay`",
                    runtime);
        return false;
    }
    char *absolute = realpath(path, NULL);
    store.plugin.path = arena_printf(&store.arena, "%s", absolute ? absolute : path);
    free(absolute);
    store.plugin.hash = hash_bytes(HASH_START, file->bytes, file->size);
    store.plugin.host = &host;
    void *handle = loader_load(store.plugin.path, problem);
    if (!handle)
        return false;
    capture_ram();
    if (!adapter_take(&store.plugin, handle, file, problem))
        return false;
    set_name(&store.plugin);
    store_log_clear();
    return true;
}

static struct plugin *open_at(const char *path, struct position at, struct error *error)
{
    if (host.abi != 0) {
        error_tool(error, "cannot open %s while another store is open", path);
        return NULL;
    }
    if (!guard_install()) {
        error_tool(error, "the system has no memory or timer left for the store");
        return NULL;
    }
    host = (struct bo_host){NULL, host_option, store_log_printf, host_fail, BO_ADAPTER_ABI};

    struct text problem = {0};
    struct elf_file file;
    const char *unreadable = elf_file_open(&file, path);
    bool is_loaded = !unreadable && load(path, &file, &problem);
    elf_file_close(&file);
    if (!is_loaded) {
        error_at(error, at, "cannot use the plug-in %s: %s", path,
                 unreadable ? unreadable : text_string(&problem));
        plugin_close(&store.plugin);
    }
    text_free(&problem);
    return is_loaded ? &store.plugin : NULL;
}

struct plugin *plugin_open_file(const char *path, struct error *error)
{
    return open_at(path, (struct position){0}, error);
}

/* NULL for a built-in store that is not where it should be. */
static char *find_file(const struct scenario_store *wanted)
{
    if (!wanted->kind)
        return xstrdup(wanted->plugin);
    struct builtin_stores stores;
    builtin_stores_find(&stores);
    char *path = NULL;
    for (size_t i = 0; i < stores.count && !path; i++)
        if (strcmp(stores.kinds[i], wanted->kind) == 0)
            path = xstrdup(stores.paths[i]);
    builtin_stores_free(&stores);
    return path;
}

struct plugin *plugin_open(const struct scenario *scenario, struct error *error)
{
    const struct scenario_store *wanted = &scenario->store;
    char *path = find_file(wanted);
    if (!path) {
        error_tool(
            error,
            "the built-in store %s.so is missing: it belongs in stores/ or %s/, beside the program",
            wanted->kind, BROWNOUT_STORES_FROM_BIN);
        return NULL;
    }
    struct plugin *plugin = open_at(path, wanted->position, error);
    free(path);
    if (!plugin)
        return NULL;

    store.options = wanted->options;
    store.option_count = wanted->option_count;
    store.option_values =
        arena_alloc(&store.arena, store.option_count + 1, sizeof *store.option_values);
    for (size_t i = 0; i < store.option_count; i++) {
        if (!option_resolve(plugin, &store.options[i], &store.arena, &store.option_values[i], error)) {
            plugin_close(plugin);
            return NULL;
        }
    }
    return plugin;
}

char *plugin_missing_runtime(const struct scenario *scenario)
{
    char *path = find_file(&scenario->store);
    struct elf_file file = {0};
    const char *runtime = path && !elf_file_open(&file, path) ? missing_runtime(&file) : NULL;
    char *copy = runtime ? xstrdup(runtime) : NULL;
    elf_file_close(&file);
    free(path);
    return copy;
}

void plugin_close(struct plugin *plugin)
{
    if (!plugin)
        return;
    ram_release();
    guard_remove();
    objects_forget();
    arena_free(&store.arena);
    store = (struct open_store){0};
    host = (struct bo_host){0};
}

void plugin_set_flash(struct plugin *plugin, const struct bo_flash *flash)
{
    (void)plugin;
    host.flash = flash;
}
