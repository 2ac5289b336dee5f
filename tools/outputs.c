#include "tools/outputs.h"

#include "harness/base/file.h"
#include "harness/results/print.h"
#include "reports/reports.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *command_line(int argc, char **argv)
{
    struct text line = {0};
    text_add(&line, "brownout");
    for (int i = 0; i < argc; i++) {
        text_add_char(&line, ' ');
        text_add_shell(&line, argv[i]);
    }
    return text_take(&line);
}

/* 0, or the reason why the file cannot be written. Missing folders on its path will be made. */
static int write_problem(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return EISDIR;
    char *copy = xstrdup(path);
    const char *nearest = copy;
    while (access(nearest, F_OK) != 0 && errno == ENOENT && *path != '\0' && strcmp(nearest, ".") != 0)
        nearest = dirname(copy);
    const int problem = access(nearest, W_OK) == 0 ? 0 : errno;
    free(copy);
    return problem;
}

static bool check_file(const struct outputs *outputs, const char *option, const char *path,
                       struct error *error)
{
    if (path == NULL || strcmp(path, "-") == 0)
        return path == NULL || !outputs->json ||
               error_input(error, "%s - would mix with --json", option);
    if (is_same_file(path, outputs->db_path))
        return error_input(error, "%s %s: that is the database", option, path);
    const int problem = write_problem(path);
    return problem == 0 || error_input(error, "%s %s: %s", option, path, strerror(problem));
}

bool outputs_check(const struct outputs *outputs, struct error *error)
{
    return check_file(outputs, "--junit", outputs->junit, error) &&
           check_file(outputs, "--markdown", outputs->markdown, error);
}

void outputs_scenario(const struct outputs *outputs, struct database *db, int64_t scenario_id,
                      int name_width)
{
    if (outputs->json)
        print_json(db, scenario_id);
    else if (name_width > 0)
        print_line(db, scenario_id, name_width);
    else
        print_details(db, scenario_id);
}

int outputs_write_files(const struct outputs *outputs, int64_t run_id)
{
    const struct report_selection selection = {
        .db_path = outputs->db_path, .scope = REPORT_LISTED, .run_ids = &run_id, .run_count = 1};
    struct report_error error = {0};
    if ((outputs->junit == NULL || report_write_junit(&selection, outputs->junit, &error)) &&
        (outputs->markdown == NULL || report_append_markdown(&selection, outputs->markdown, &error)))
        return EXIT_PASSED;
    fprintf(stderr, "brownout: %s\n", error.message);
    return (int)error.status;
}

int outputs_finish(const struct outputs *outputs, struct database *db, int64_t run_id)
{
    if (!outputs->json)
        print_closing(db, run_id);
    const bool passed = db_integer(db,
                                   "SELECT complete AND planned = (SELECT count(*) FROM scenarios"
                                   " WHERE run_id = ?1 AND verdict = 'pass') FROM runs WHERE id = ?1",
                                   DB_VALUES(DB_INT(run_id))) != 0;
    if (db->failed)
        return error_print(db->error);
    const int status = outputs_write_files(outputs, run_id);
    return status != EXIT_PASSED ? status : passed ? EXIT_PASSED : EXIT_VIOLATED;
}
