/* Runs gnuplot with no shell and no start-up file. Its three streams are unnamed temporary files, so no
 * path appears in a script, no pipe can fill, and nothing is left behind. */
#include "reports/gnuplot.h"

#include "reports/error.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

static struct bytes read_all(FILE *file)
{
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    struct bytes all = {.size = size > 0 ? (size_t)size : 0};
    all.data = report_resize(NULL, all.size + 1, 1);
    all.size = fseek(file, 0, SEEK_SET) == 0 ? fread(all.data, 1, all.size, file) : 0;
    all.data[all.size] = '\0';
    return all;
}

/* Gnuplot's last line names the fault. */
static bool fail_with_last_line(FILE *messages, struct report_error *error)
{
    char line[256];
    char last[sizeof line] = "no message";
    if (fseek(messages, 0, SEEK_SET) == 0)
        while (fgets(line, sizeof line, messages) != NULL) {
            const char *start = line + strspn(line, " \t\n");
            if (*start != '\0')
                snprintf(last, sizeof last, "%.*s", (int)strcspn(start, "\n"), start);
        }
    return report_fail(error, REPORT_FAILED, "gnuplot failed (%s)", last);
}

static bool spawn_and_wait(FILE *const streams[STREAMS], struct report_error *error)
{
    char *const arguments[] = {"gnuplot", "--default-settings", NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++)
        posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child = 0;
    const int cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause == ENOENT)
        return report_fail(error, REPORT_FAILED, "gnuplot is not installed");
    if (cause != 0)
        return report_fail(error, REPORT_FAILED, "gnuplot could not start (%s)", strerror(cause));
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0 || fail_with_last_line(streams[STDERR_FILENO], error);
}

bool gnuplot_run(struct bytes script, struct bytes *output, struct report_error *error)
{
    FILE *const streams[STREAMS] = {tmpfile(), tmpfile(), tmpfile()};
    FILE *input = streams[STDIN_FILENO];
    bool ok = input != NULL && streams[STDOUT_FILENO] != NULL && streams[STDERR_FILENO] != NULL &&
              fwrite(script.data, 1, script.size, input) == script.size && fflush(input) == 0 &&
              fseek(input, 0, SEEK_SET) == 0;
    if (!ok)
        report_fail(error, REPORT_FAILED, "gnuplot could not start (temporary file: %s)",
                    strerror(errno));
    ok = ok && spawn_and_wait(streams, error);
    if (ok)
        *output = read_all(streams[STDOUT_FILENO]);
    for (int i = 0; i < STREAMS; i++)
        if (streams[i] != NULL)
            fclose(streams[i]);
    return ok;
}

size_t gnuplot_picture_size(struct bytes output)
{
    static const char png_end[] = "\0\0\0\0IEND\xAE\x42\x60\x82";
    static const char svg_end[] = "</svg>";
    const bool png = output.size > 0 && output.data[0] == '\x89';
    const size_t end_size = (png ? sizeof png_end : sizeof svg_end) - 1;
    const char *end = memmem(output.data, output.size, png ? png_end : svg_end, end_size);
    return end != NULL ? (size_t)(end - output.data) + end_size : 0;
}
