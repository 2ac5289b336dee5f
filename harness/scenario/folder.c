/* A folder holds more YAML than scenarios: chip files, CI settings, copies in a build tree. A file is
 * passed over only if nothing in it looks like a scenario, so that a broken one is still reported.
 */
#include "harness/scenario/folder.h"

#include "harness/base/names.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/sections.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void add_path(struct paths *paths, const char *path)
{
    paths->items = xgrow(paths->items, &paths->capacity, paths->count + 1, sizeof *paths->items);
    paths->items[paths->count++] = path;
}

static bool looks_like_scenario(const char *path)
{
    struct arena arena = {0};
    struct text text = {0};
    struct error ignored;
    bool found = !decode_file(path, MAX_YAML_BYTES, &text, &ignored);
    const struct node *root = found ? NULL : node_parse(&arena, path, text.data, &ignored);
    if (!found && !node_is(root, NODE_MAPPING)) {
        found =
            strstr(text.data, "workload") || strstr(text.data, "store:") || strstr(text.data, "flash:");
    }
    for (size_t i = 0; node_is(root, NODE_MAPPING) && i < root->length; i++) {
        const char *key = node_key(root, i)->text;
        found |= name_index(section_names, key) >= 0 || strcmp(key, "matrix") == 0;
    }
    text_free(&text);
    arena_free(&arena);
    return found;
}

static bool has_yaml_extension(const char *name)
{
    static const char *const extensions[] = {".yaml", ".yml", NULL};
    const char *dot = strrchr(name, '.');
    return dot && name_index(extensions, dot) >= 0;
}

static bool is_build_output(const char *path, const char *name)
{
    char *cache = xasprintf("%s/CMakeCache.txt", path);
    bool found = access(cache, F_OK) == 0;
    free(cache);
    return found || strcmp(name, "build") == 0 || strcmp(name, "node_modules") == 0;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool search(struct paths *paths, struct arena *arena, const char *folder, struct error *error);

/* Links to files are followed. Links to folders are not, since they can loop. */
static bool visit(struct paths *paths, struct arena *arena, const char *folder, const char *name,
                  struct error *error)
{
    const char *joint = folder[strlen(folder) - 1] == '/' ? "" : "/";
    const char *path = strcmp(folder, ".") == 0 ? arena_printf(arena, "%s", name)
                                                : arena_printf(arena, "%s%s%s", folder, joint, name);
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return is_build_output(path, name) || search(paths, arena, path, error);
    }
    if (has_yaml_extension(name) &&
        (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && looks_like_scenario(path)))) {
        add_path(paths, path);
    }
    return true;
}

static bool search(struct paths *paths, struct arena *arena, const char *folder, struct error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, compare_names);
    if (count < 0) {
        return error_at(error, (struct position){.file = folder}, "cannot read it: %s",
                        strerror(errno));
    }
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok = ok && visit(paths, arena, folder, entries[i]->d_name, error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool find_scenarios(struct paths *paths, struct arena *arena, const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
        add_path(paths, path);
        return true;
    }
    size_t before = paths->count;
    return search(paths, arena, path, error) &&
           (paths->count > before ||
            error_at(error, (struct position){.file = path},
                     "no scenarios (*.yaml) in this folder; 'brownout init' writes one"));
}
