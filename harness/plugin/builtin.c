/* Finds the built-in stores beside the program, in a build tree or an installed one. */
#include "harness/base/file.h"
#include "harness/plugin/plugin.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static const char suffix[] = ".so";

/* The last one serves the test programs, which stand deeper in the build tree. */
static const char *const folders[] = {"stores", BROWNOUT_STORES_FROM_BIN, "../../stores"};

static int is_store(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && dot != entry->d_name && strcmp(dot, suffix) == 0;
}

static void add_folder(struct builtin_stores *stores, const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_store, alphasort);
    if (count > 0) {
        stores->count = (size_t)count;
        stores->kinds = xcalloc(stores->count, sizeof *stores->kinds);
        stores->paths = xcalloc(stores->count, sizeof *stores->paths);
    }
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        stores->kinds[i] = xasprintf("%.*s", (int)(strlen(name) - strlen(suffix)), name);
        stores->paths[i] = xasprintf("%s/%s", folder, name);
        free(entries[i]);
    }
    free(entries);
}

void builtin_stores_find(struct builtin_stores *stores)
{
    *stores = (struct builtin_stores){0};
    char *program = realpath("/proc/self/exe", NULL);
    for (size_t i = 0; program && i < COUNT_OF(folders) && stores->count == 0; i++) {
        char *folder = path_beside(program, folders[i]);
        add_folder(stores, folder);
        free(folder);
    }
    free(program);
}

void builtin_stores_free(struct builtin_stores *stores)
{
    for (size_t i = 0; i < stores->count; i++) {
        free(stores->kinds[i]);
        free(stores->paths[i]);
    }
    free(stores->kinds);
    free(stores->paths);
    *stores = (struct builtin_stores){0};
}
