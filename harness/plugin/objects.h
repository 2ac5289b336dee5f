/* The loaded objects that make up the open store: the plug-in, and every library that it needs but
 * for those it shares with the harness, such as libc.
 */
#ifndef HARNESS_PLUGIN_OBJECTS_H
#define HARNESS_PLUGIN_OBJECTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Finds them from the name under which the plug-in was loaded. */
void objects_find(const char *name);
void objects_forget(void);

/* See rebind.h. May be repeated. */
void objects_rebind(void);
/* Whether any of them imports a name that starts with one of `prefixes`, which ends with NULL. */
bool objects_import(const char *const *prefixes);

/* Visits each stretch of memory that they can write, this thread's thread-locals included. */
void objects_each_writable(void (*visit)(void *start, size_t size));

enum code_owner { CODE_STORE, CODE_HARNESS, CODE_OTHER };

/* Safe in a signal handler. The C++ library's code counts as CODE_OTHER. */
enum code_owner objects_code_owner(uintptr_t address);
/* Writes the name of the store's function at `address`, or "". */
void objects_name_function(uintptr_t address, char *name, size_t size);

#endif
