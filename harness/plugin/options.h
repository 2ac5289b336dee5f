/* A scenario's `store.options`, checked against the list that the store declares. */
#ifndef HARNESS_PLUGIN_OPTIONS_H
#define HARNESS_PLUGIN_OPTIONS_H

#include "harness/plugin/plugin.h"
#include "harness/scenario/scenario.h"

/* Sets `*value` to what the store is to see, which for a choice is the store's own spelling. */
bool option_resolve(const struct plugin *plugin, const struct store_option *option, struct arena *arena,
                    const char **value, struct error *error);

#endif
