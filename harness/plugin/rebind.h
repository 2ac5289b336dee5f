/* The words through which a loaded object reaches functions and data by name. */
#ifndef HARNESS_PLUGIN_REBIND_H
#define HARNESS_PLUGIN_REBIND_H

#include "harness/plugin/object.h"

/* Points its imports at `hook_find`'s replacements and a plug-in's own names at itself, and drops its
 * destructors. Acts once on each object, however often it is called. */
void rebind_object(const struct object *object);
/* Whether it imports a name that starts with `prefix`. */
bool rebind_imports(const struct object *object, const char *prefix);

#endif
