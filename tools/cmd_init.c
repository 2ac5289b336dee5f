/* brownout init: a starter scenario, or a working adapter with its scenario.
 *
 * It writes all of its files or none, and never replaces one.
 */
#include "harness/base/file.h"
#include "tools/cli.h"
#include "tools/commands.h"
#include "tools/starter/starter.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_FILES = 6 };

struct output {
    char name[32];
    struct text text;
    bool shared;  /* by all the adapters, so an unchanged copy may be there already */
    bool created; /* by this command */
};

struct kit {
    struct output files[MOST_FILES]; /* the scenario first */
    size_t count;
    struct text build; /* the adapter's build line */
};

/* The public headers stand beside the program in a build tree, and in ../include once installed. */
static bool find_headers(char folder[PATH_MAX], struct error *error)
{
    static const char *const places[] = {"include", BROWNOUT_INCLUDE_FROM_BIN};
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return error_tool(error, "cannot find this program's folder: %s", strerror(errno));
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char *place = path_beside(program, places[i]);
        struct text header = {0};
        text_printf(&header, "%s/brownout/adapter.h", place);
        const bool found = access(text_string(&header), R_OK) == 0 && realpath(place, folder);
        text_free(&header);
        free(place);
        if (found)
            return true;
    }
    return error_tool(error, "brownout/adapter.h is not installed with %s", program);
}

/* Adds the starter file named `prefix` + `suffix`, after any text that its place already holds. */
static void add_file(struct kit *kit, const char *prefix, const char *suffix, bool shared)
{
    struct output *output = &kit->files[kit->count++];
    snprintf(output->name, sizeof output->name, "%s%s", prefix, suffix);
    output->shared = shared;
    for (const struct starter_file *file = starter_files; file->name; file++)
        if (strcmp(file->name, output->name) == 0)
            text_add(&output->text, file->text);
}

static bool add_adapter(struct kit *kit, const char *model, struct error *error)
{
    char headers[PATH_MAX];
    char stem[16];
    if (!find_headers(headers, error))
        return false;
    snprintf(stem, sizeof stem, "my_%s", model);
    /* Without the protector, one overrun buffer reads as many crashes in no function. */
    text_add(&kit->build, "cc -g -O2 -fstack-protector-strong -shared -fPIC -I");
    text_add_shell(&kit->build, headers);
    text_printf(&kit->build, " %s_adapter.c kv.c -o %s.so", model, stem);

    text_printf(&kit->files[0].text,
                "# Tests the store behind %s_adapter.c. Build it, then run this:\n#\n"
                "#   %s\n#   brownout run %s.yaml\n",
                model, text_string(&kit->build), stem);
    add_file(kit, stem, ".yaml", false);
    add_file(kit, model, "_adapter.c", false);
    add_file(kit, "kv_port", ".h", true);
    add_file(kit, "kv", ".h", true);
    add_file(kit, "kv_format", ".h", true);
    add_file(kit, "kv", ".c", true);
    return true;
}

static bool is_unchanged_copy(const struct output *output)
{
    struct text found = {0};
    struct error ignored;
    struct stat info;
    const bool same = stat(output->name, &info) == 0 && S_ISREG(info.st_mode) &&
                      file_read(output->name, output->text.length, &found, &ignored) &&
                      strcmp(text_string(&found), text_string(&output->text)) == 0;
    text_free(&found);
    return same;
}

static bool create(struct output *output, struct error *error)
{
    FILE *file = fopen(output->name, "wx");
    if (!file && errno != EEXIST)
        return error_input(error, "cannot create %s: %s", output->name, strerror(errno));
    if (!file)
        return (output->shared && is_unchanged_copy(output)) ||
               error_input(
                   error,
                   "%s is already there, so nothing was written; move it, or name another folder",
                   output->name);
    output->created = true;
    const bool written = fputs(text_string(&output->text), file) >= 0;
    if (fclose(file) != 0 || !written)
        return error_tool(error, "cannot write %s: %s", output->name, strerror(errno));
    return true;
}

static bool write_kit(struct kit *kit, const char *folder, struct error *error)
{
    if (folder && ((mkdir(folder, 0777) != 0 && errno != EEXIST) || chdir(folder) != 0))
        return error_input(error, "cannot use the folder %s: %s", folder, strerror(errno));
    bool ok = true;
    for (size_t i = 0; ok && i < kit->count; i++)
        ok = create(&kit->files[i], error);
    for (size_t i = 0; !ok && i < kit->count; i++)
        if (kit->files[i].created)
            remove(kit->files[i].name);
    return ok;
}

static void print_next_steps(const struct kit *kit, const char *folder)
{
    struct text text = {0};
    for (size_t i = 0; i < kit->count; i++)
        if (kit->files[i].created)
            text_printf(&text, "%s%s", i == 0 ? "Wrote " : ", ", kit->files[i].name);
    text_add(&text, ". Next:\n\n");
    if (folder) {
        text_add(&text, "  cd ");
        text_add_shell(&text, folder);
        text_add_char(&text, '\n');
    }
    if (kit->build.length)
        text_printf(&text, "  %s\n", text_string(&kit->build));
    printf("%s  brownout run %s\n  brownout report --out report\n", text_string(&text),
           kit->files[0].name);
    text_free(&text);
}

int cmd_init(int argc, char **argv)
{
    const char *model = NULL;
    const struct cli_option options[] = {
        {.name = "adapter",
         .value = "map|queue|steps",
         .help = "write an example store, its adapter for this model, and a scenario that tests it",
         .text = &model},
        {0},
    };
    const struct cli_command command = {
        .name = "init",
        .operands = "[FOLDER]",
        .max_operands = 1,
        .about = "Writes a commented scenario that runs as it is, in FOLDER or the current folder, and "
                 "prints the commands to go on with. It never replaces a file.",
        .options = options,
    };
    const struct cli_list operands = cli_parse(&command, argc, argv);
    const char *folder = operands.count ? operands.items[0] : NULL;

    struct kit kit = {0};
    struct error error;
    if (!model)
        add_file(&kit, "starter", ".yaml", false);
    const bool ok = (!model || add_adapter(&kit, model, &error)) && write_kit(&kit, folder, &error);
    if (ok)
        print_next_steps(&kit, folder);
    for (size_t i = 0; i < kit.count; i++)
        text_free(&kit.files[i].text);
    text_free(&kit.build);
    return ok ? CLI_PASSED : error_print(&error);
}
