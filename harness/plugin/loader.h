/* Brings a shared object into the process, with its imports rebound before its constructors run.
 * Objects are never unloaded: the C++ ones cannot be, and a reset makes any of them as good as new.
 */
#ifndef HARNESS_PLUGIN_LOADER_H
#define HARNESS_PLUGIN_LOADER_H

#include "harness/base/text.h"

/* Needs the guard installed. Returns a handle for `dlsym`, or NULL with the reason in `problem`. */
void *loader_load(const char *path, struct text *problem);

#endif
