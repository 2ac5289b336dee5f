/* From a command's arguments to a list of scenarios: files, their cells, and a name for each. */
#include "harness/base/file.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/folder.h"
#include "harness/scenario/matrix.h"
#include "harness/scenario/sections.h"

#include <stdlib.h>
#include <string.h>

/* Sets the axes and the arguments that select this cell, and returns the end of its name. */
static const char *place_cell(struct arena *arena, const struct matrix *matrix, size_t cell,
                              struct overrides overrides, struct scenario *scenario)
{
    struct axis_value *axes = arena_alloc(arena, matrix->axis_count, sizeof *axes);
    const char **sets = arena_alloc(arena, overrides.count + matrix->axis_count, sizeof *sets);
    const char *suffix = "";
    for (size_t i = 0; i < overrides.count; i++) {
        sets[i] = arena_printf(arena, "%s", overrides.items[i]);
    }
    for (size_t i = 0; i < matrix->axis_count; i++) {
        axes[i] = (struct axis_value){matrix->axes[i].name, matrix_choice(matrix, cell, i)->label};
        sets[overrides.count + i] = override_select(arena, axes[i]);
        suffix = arena_printf(arena, "%s%c%s=%s%s", suffix, i ? ',' : '[', axes[i].axis, axes[i].label,
                              i + 1 == matrix->axis_count ? "]" : "");
    }
    scenario->axes = axes;
    scenario->axis_count = matrix->axis_count;
    scenario->sets = sets;
    scenario->set_count = overrides.count + matrix->axis_count;
    return suffix;
}

static void add_cells(struct scenario_list *list, struct reader *reader, const struct node *root,
                      const char *text, struct overrides overrides)
{
    struct matrix matrix;
    read_matrix(reader, root, overrides, &matrix);
    for (size_t cell = 0; cell < matrix.cell_count && !reader->failed; cell++) {
        if (matrix_excludes(&matrix, cell)) {
            continue;
        }
        struct scenario *scenario = arena_alloc(reader->arena, 1, sizeof *scenario);
        *scenario = (struct scenario){.path = reader->path, .text = text};
        const char *suffix = place_cell(reader->arena, &matrix, cell, overrides, scenario);
        if (!read_scenario(reader, matrix_cell(reader, &matrix, cell, root), scenario)) {
            error_append(reader->error, *suffix ? " (in the cell %s)" : "%s", suffix);
            return;
        }
        scenario->base_name = scenario->name ? scenario->name : path_stem(reader->arena, reader->path);
        scenario->name = arena_printf(reader->arena, "%s%s", scenario->base_name, suffix);
        list->items = xgrow(list->items, &list->capacity, list->count + 1, sizeof(struct scenario *));
        list->items[list->count++] = scenario;
    }
}

/* A file whose every cell is excluded adds none. */
static bool add_file(struct scenario_list *list, const char *path, const char *bytes, size_t length,
                     struct overrides overrides, struct error *error)
{
    struct arena *arena = &list->arena;
    struct reader reader = {.arena = arena, .path = arena_printf(arena, "%s", path), .error = error};
    struct text decoded = {0};
    bool ok = decode_text(path, bytes, length, &decoded, error);
    const char *text = arena_copy(arena, decoded.data, decoded.length);
    text_free(&decoded);
    const struct node *root = ok ? node_parse(arena, reader.path, text, error) : NULL;
    if (!root) {
        return false;
    }
    if (root->kind == NODE_NULL) {
        reader_fail(&reader, root->position,
                    "the file is empty; a scenario needs flash, store and workload");
    } else if (read_kind(&reader, (struct field){"a scenario", root}, NODE_MAPPING)) {
        add_cells(list, &reader, root, text, overrides);
    }
    reader_free(&reader);
    return !reader.failed;
}

static bool check_any_added(const struct scenario_list *list, size_t before, const char *path,
                            struct error *error)
{
    return list->count > before ||
           error_at(error, (struct position){.file = path}, "the matrix excludes every cell");
}

bool scenario_parse(struct scenario_list *list, const char *path, const char *bytes, size_t length,
                    struct overrides overrides, struct error *error)
{
    size_t before = list->count;
    return add_file(list, path, bytes, length, overrides, error) &&
           check_any_added(list, before, path, error);
}

static bool is_first_visit(struct memo *visited, const char *path)
{
    char *real = realpath(path, NULL);
    const void **slot = memo_slot(visited, real ? real : path);
    bool first = !*slot;
    *slot = path;
    free(real);
    return first;
}

/* "settings" becomes "settings (a/settings.yaml)" if another file has that name too. */
static void part_namesakes(struct scenario_list *list)
{
    static const char shared[] = "more than one file";
    struct memo owners = {0};
    for (size_t i = 0; i < list->count; i++) {
        const void **owner = memo_slot(&owners, list->items[i]->base_name);
        *owner = !*owner || *owner == list->items[i]->path ? list->items[i]->path : shared;
    }
    for (size_t i = 0; i < list->count; i++) {
        struct scenario *scenario = list->items[i];
        if (*memo_slot(&owners, scenario->base_name) == shared) {
            const char *suffix = scenario->name + strlen(scenario->base_name);
            scenario->base_name =
                arena_printf(&list->arena, "%s (%s)", scenario->base_name, scenario->path);
            scenario->name = arena_printf(&list->arena, "%s%s", scenario->base_name, suffix);
        }
    }
    memo_free(&owners);
}

bool scenario_load_all(struct scenario_list *list, const char *const *paths, size_t count,
                       struct overrides overrides, struct error *error)
{
    struct paths files = {0};
    struct memo visited = {0};
    size_t before = list->count;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = find_scenarios(&files, &list->arena, paths[i], error);
    }
    for (size_t i = 0; ok && i < files.count; i++) {
        struct text bytes = {0};
        ok = !is_first_visit(&visited, files.items[i]) ||
             (file_read(files.items[i], MAX_YAML_BYTES, &bytes, error) &&
              add_file(list, files.items[i], bytes.data, bytes.length, overrides, error));
        text_free(&bytes);
    }
    part_namesakes(list);
    memo_free(&visited);
    free(files.items);
    return ok && (!count || check_any_added(list, before, paths[0], error));
}

bool scenario_load(struct scenario_list *list, const char *path, struct overrides overrides,
                   struct error *error)
{
    return scenario_load_all(list, &path, 1, overrides, error);
}

void scenario_list_free(struct scenario_list *list)
{
    free(list->items);
    arena_free(&list->arena);
    *list = (struct scenario_list){0};
}

bool scenario_load_one(struct scenario_list *list, const char *path, struct overrides overrides,
                       struct error *error)
{
    if (!scenario_load(list, path, overrides, error)) {
        return false;
    }
    if (list->count == 1) {
        return true;
    }
    const struct scenario *first = list->items[0];
    if (first->axis_count == 0) {
        return error_at(error, (struct position){.file = path}, "it holds %zu scenarios; name one",
                        list->count);
    }
    struct text sets = {0};
    for (size_t i = first->set_count - first->axis_count; i < first->set_count; i++) {
        text_add(&sets, " --set ");
        text_add_shell(&sets, first->sets[i]);
    }
    error_at(error, (struct position){.file = first->path},
             "its matrix has %zu cells; choose one, as with%s", list->count, text_string(&sets));
    text_free(&sets);
    return false;
}

bool scenario_flash_load(struct scenario_flash *flash, struct arena *arena, const char *chip,
                         struct overrides overrides, struct error *error)
{
    static const char *const keys[] = {"flash", NULL};
    struct reader reader = {.arena = arena, .path = "", .error = error};
    const struct node *root = node_parse_argument(arena, NULL, "flash: {}", error);
    const struct override *parsed = overrides_parse(&reader, overrides);
    if (chip) {
        const struct node *name = node_scalar(arena, chip, (struct position){0});
        root = reader_put(&reader, root, "flash.chip", name, PUT_REPLACE);
    }
    for (size_t i = 0; i < overrides.count; i++) {
        root = reader_put(&reader, root, parsed[i].path, parsed[i].value, PUT_REPLACE);
    }
    const struct field all = {"--set", root};
    *flash = (struct scenario_flash){0};
    if (read_mapping(&reader, all, keys)) {
        read_flash(&reader, field_needed(&reader, all, "flash"), flash);
    }
    reader_free(&reader);
    return !reader.failed;
}
