/* Takes the adapter out of a loaded plug-in, and refuses one that the harness could not call. */
#ifndef HARNESS_PLUGIN_ADAPTER_CHECK_H
#define HARNESS_PLUGIN_ADAPTER_CHECK_H

#include "harness/base/text.h"
#include "harness/plugin/elf_file.h"
#include "harness/plugin/plugin.h"

/* Fills in `plugin->adapter` and `plugin->extras`, or returns false with the reason in `problem`. */
bool adapter_take(struct plugin *plugin, void *handle, const struct elf_file *file,
                  struct text *problem);

#endif
