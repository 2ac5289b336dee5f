/* Opens the plug-ins of this folder and calls them, as the engine would. */
#ifndef HARNESS_PLUGIN_TESTS_FIXTURE_H
#define HARNESS_PLUGIN_TESTS_FIXTURE_H

#include "harness/plugin/guard.h"
#include "harness/plugin/log.h"
#include "harness/plugin/plugin.h"
#include "harness/plugin/ram.h"
#include "harness/scenario/scenario.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define PLUGIN(name) BROWNOUT_BUILD_DIR "/harness/plugin/tests/" name ".so"

static struct plugin *plugin;
static struct error error;
static struct store_option option;

/* With the one option `option`, if it has a name. */
static inline bool try_open(const char *path)
{
    static struct scenario scenario;
    scenario.store = (struct scenario_store){.position = {"s.yaml", 3, 9},
                                             .plugin = path,
                                             .options = &option,
                                             .option_count = option.name != NULL};
    plugin_close(plugin);
    plugin = plugin_open(&scenario, &error);
    return plugin != NULL;
}

static inline void open_plugin(const char *path)
{
    if (!try_open(path))
        fail_msg("%s", error.text);
}

static inline int close_plugin(void **state)
{
    plugin_close(plugin);
    plugin = NULL;
    option = (struct store_option){0};
    return 0;
}

struct call {
    int (*function)(uint32_t number); /* NULL for `mount` */
    uint32_t number;
    int status;
};

static inline void make_call(void *context)
{
    struct call *call = context;
    call->status = call->function ? call->function(call->number) : plugin->adapter.mount(plugin->host);
}

static inline int guarded(int (*function)(uint32_t), uint32_t number)
{
    return guard_run(make_call, &(struct call){function, number, 0});
}

static inline void succeed(int (*function)(uint32_t), uint32_t number)
{
    struct call call = {function, number, 0};
    if (guard_run(make_call, &call) != GUARD_RETURNED)
        fail_msg("%s in %s", guard_fault()->what, guard_fault()->function);
    assert_int_equal(call.status, BO_OK);
}

static inline void reboot(void)
{
    ram_reset();
    succeed(NULL, 0);
}

static inline void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" lacks \"%s\"", text, part);
}

#define PLUGIN_TEST(name) cmocka_unit_test_teardown(name, close_plugin)

#endif
