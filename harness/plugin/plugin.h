/* A store, loaded from a shared object. Built-in stores and users' own go the same way.
 *
 * 1. One store is open at a time in a process, since `struct bo_host` carries no context.
 * 2. A store opens with its RAM as its constructors left it, however it was last used.
 * 3. An open store survives fork(): the child needs no further set-up.
 * 4. Every call into the store is made under guard.h; its RAM is handled through ram.h.
 */
#ifndef HARNESS_PLUGIN_PLUGIN_H
#define HARNESS_PLUGIN_PLUGIN_H

#include <brownout/extras.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct error;
struct scenario;

struct plugin {
    /* Copies, in which whatever the store lacks is NULL. The calls of the model are present. */
    struct bo_adapter adapter;
    struct bo_extras extras;
    const struct bo_host *host; /* to pass to `format`, `mount` and `promises` */
    const char *name;           /* the adapter's, or else the file's */
    const char *path;           /* absolute */
    uint64_t hash;              /* of the file's bytes */
};

/* Opens the scenario's store and checks its options. The scenario must outlive the plug-in.
 * Returns NULL on bad input, with the position in the scenario. */
struct plugin *plugin_open(const struct scenario *scenario, struct error *error);
/* Opens a store with no options. */
struct plugin *plugin_open_file(const char *path, struct error *error);
void plugin_close(struct plugin *plugin);

/* The sanitizer library to preload before the store can open, or NULL. The caller frees it. */
char *plugin_missing_runtime(const struct scenario *scenario);

/* Sets `host->flash`. */
void plugin_set_flash(struct plugin *plugin, const struct bo_flash *flash);

/* The built-in stores, in alphabetical order. */
struct builtin_stores {
    size_t count;
    char **kinds;
    char **paths;
};

void builtin_stores_find(struct builtin_stores *stores);
void builtin_stores_free(struct builtin_stores *stores);

#endif
