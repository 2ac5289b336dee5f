/* brownout replay: one cut, in one process, told as a story. */
#include "harness/base/file.h"
#include "harness/explain/explain.h"
#include "harness/explain/shrink.h"
#include "harness/explain/story.h"
#include "harness/plugin/checkers.h"
#include "harness/plugin/guard.h"
#include "harness/plugin/plugin.h"
#include "harness/scenario/scenario.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct request {
    struct cut cut;
    bool in_full;
    bool breaks;
    const char *image_path;
    bool shrinks;
    const char *shrunk_path;
    double shrink_seconds;
};

/* A plug-in built with AddressSanitizer loads only where its library came first, so start over with it.
 * If that fails, opening the plug-in gives the error. */
static void restart_with_sanitizer(const struct scenario *scenario, int argc, char **argv)
{
    char *runtime = plugin_missing_runtime(scenario);
    char *program = runtime ? realpath("/proc/self/exe", NULL) : NULL;
    const char *preloaded = getenv("LD_PRELOAD");
    if (program && !(preloaded && strstr(preloaded, runtime))) {
        char *preload = xasprintf("%s %s", runtime, preloaded ? preloaded : "");
        char **words = xcalloc((size_t)argc + 2, sizeof *words);
        words[0] = program;
        memcpy(words + 1, argv, (size_t)argc * sizeof *words);
        setenv("LD_PRELOAD", preload, 1);
        execv(program, words);
        free(words);
        free(preload);
    }
    free(program);
    free(runtime);
}

static struct story *unfinished_story;

static void print_unfinished_story(void)
{
    struct story *story = unfinished_story;
    unfinished_story = NULL;
    if (story)
        story_print(story);
}

static bool tell_story(const struct request *request, const struct scenario *scenario,
                       struct plugin *plugin, struct verdict *verdict, struct error *error)
{
    struct story *story = story_new(stdout, scenario, &request->cut, request->in_full);
    if (request->breaks)
        story_at_last_fault(story, guard_breakpoint);
    unfinished_story = story;
    if (sanitizer_on_death)
        sanitizer_on_death(print_unfinished_story);
    bool is_told = engine_replay(scenario, plugin, &request->cut, story_observe, story, verdict,
                                 error) == ENGINE_OK;
    unfinished_story = NULL;
    if (is_told) {
        story_print(story);
        story_print_verdict(story, verdict);
    }
    if (is_told && request->image_path) {
        const struct text *image = story_image(story);
        is_told = file_write(request->image_path, image->data, image->length, error);
        if (is_told)
            printf("\nThe flash image is in %s\n", request->image_path);
    }
    story_free(story);
    return is_told;
}

static void show_progress(uint64_t tries, uint64_t changes)
{
    fprintf(stderr, "\rShrinking: %" PRIu64 " changes after %" PRIu64 " tries\033[K", changes, tries);
}

static void print_shrunk(const struct shrunk *shrunk, const char *path)
{
    struct text text = {0};
    text_add(&text, "\nShrunk from ");
    text_add_count(&text, shrunk->changes_before);
    text_add(&text, " changes to ");
    text_add_count(&text, shrunk->changes);
    text_printf(&text, ", in %s%s\n  ", path,
                shrunk->ran_out_of_time ? " (a longer --time-limit may go further)" : "");
    explain_sentences(&text, &shrunk->failure, "\n  ");
    text_add(&text, "\n  ");
    explain_command(&text, &(struct scenario){.path = path}, &shrunk->failure.cut);
    puts(text.data);
    text_free(&text);
}

static bool write_shrunk(const struct request *request, const struct scenario *scenario,
                         struct plugin *plugin, const struct failure *failure, struct error *error)
{
    bool is_watched = isatty(STDERR_FILENO);
    struct shrink_job job = {scenario,
                             plugin,
                             failure,
                             request->shrunk_path,
                             request->shrink_seconds,
                             is_watched ? show_progress : NULL};
    struct shrunk shrunk;
    fflush(stdout);
    bool is_written = shrink(&job, &shrunk, error) &&
                      file_write(job.path, shrunk.yaml.data, shrunk.yaml.length, error);
    if (is_watched)
        fputs("\r\033[K", stderr);
    if (is_written)
        print_shrunk(&shrunk, job.path);
    text_free(&shrunk.yaml);
    return is_written;
}

static int replay(const struct request *request, const struct scenario *scenario)
{
    struct error error;
    struct verdict verdict;
    guard_set_debugging(!request->shrinks);
    struct plugin *plugin = plugin_open(scenario, &error);
    bool is_done = plugin && tell_story(request, scenario, plugin, &verdict, &error);
    bool has_failed = is_done && verdict.outcome >= OUTCOME_FIRST_VIOLATION;
    if (request->shrinks && has_failed)
        is_done = write_shrunk(request, scenario, plugin, &verdict.failure, &error);
    else if (request->shrinks && is_done)
        puts("There is nothing to shrink.");
    plugin_close(plugin);
    if (!is_done)
        return error_print(&error);
    return has_failed ? CLI_FAILED : CLI_PASSED;
}

/* "tests/settings.yaml" gives "settings.shrunk.yaml". */
static char *name_shrunk_file(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return xasprintf("%.*s.shrunk.yaml", (int)(dot ? (size_t)(dot - name) : strlen(name)), name);
}

int cmd_replay(int argc, char **argv)
{
    struct request request = {0};
    struct cli_list sets = {0};
    const char *id = NULL, *time_limit = "1m";
    const struct cli_option options[] = {
        {.name = "cut",
         .value = "ID",
         .required = true,
         .text = &id,
         .help = "the cut to make, as a failure gives it: prefix.12.5, or uncut for none"},
        {.name = "set",
         .value = "KEY.PATH=VALUE",
         .list = &sets,
         .help = "override a key of the scenario, as in the run that failed"},
        {.name = "full",
         .flag = &request.in_full,
         .help = "print every call and flash operation as it happens"},
        {.name = "break",
         .flag = &request.breaks,
         .help = "stop the debugger at the last fault, before the store recovers"},
        {.name = "save-image",
         .value = "FILE",
         .text = &request.image_path,
         .help = "save the flash as the last fault left it, or at the end if there is none"},
        {.name = "shrink",
         .flag = &request.shrinks,
         .help = "write the smallest scenario that can be found to fail in the same way"},
        {.name = "out",
         .value = "FILE",
         .text = &request.shrunk_path,
         .help = "where --shrink writes (default: NAME.shrunk.yaml in this folder)"},
        {.name = "time-limit",
         .value = "TIME",
         .text = &time_limit,
         .help = "how long --shrink may search (default: 1m)"},
        {0}};
    const struct cli_command command = {
        .name = "replay",
        .operands = "SCENARIO",
        .min_operands = 1,
        .max_operands = 1,
        .options = options,
        .about =
            "Runs one cut in one process, so that debuggers and sanitizers work, and tells its story: "
            "the last operations, the torn bytes, the recovery and the verdict. Exits with 1 on a "
            "violation."};
    const char *path = cli_parse(&command, argc, argv).items[0];
    if (!cut_parse(id, &request.cut))
        return cli_usage_error(&command,
                               "'%s' is not a cut ID; a failure gives one, such as prefix.12.5", id);
    if (!parse_duration(time_limit, &request.shrink_seconds))
        return cli_usage_error(&command, "--time-limit takes a time such as 90s or 10m, not '%s'",
                               time_limit);
    if (request.shrunk_path && !request.shrinks)
        return cli_usage_error(&command, "--out needs --shrink");
    if (request.breaks && (request.shrinks || !under_debugger()))
        return cli_usage_error(&command,
                               "--break needs `gdb --args` before the command, and no --shrink");
    if (is_same_file(request.shrunk_path, path) || is_same_file(request.image_path, path))
        return cli_usage_error(&command, "that would overwrite the scenario %s", path);

    char *default_path = name_shrunk_file(path);
    if (!request.shrunk_path)
        request.shrunk_path = default_path;
    struct scenario_list list = {0};
    struct error error;
    int status = 0;
    if (scenario_load_one(&list, path, (struct overrides){sets.items, sets.count}, &error)) {
        restart_with_sanitizer(list.items[0], argc, argv);
        status = replay(&request, list.items[0]);
    } else {
        status = error_print(&error);
    }
    scenario_list_free(&list);
    free(default_path);
    return status;
}
