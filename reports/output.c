/* Saves files.
 *
 * 1. A regular file is replaced by a rename, so a full disk leaves the old one whole.
 * 2. An SQLite file is never written to: a slip on the command line must not cost the results.
 */
#include "reports/output.h"

#include "reports/error.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

FILE *output_start(struct bytes *bytes)
{
    FILE *stream = open_memstream(&bytes->data, &bytes->size);
    if (stream == NULL)
        report_out_of_memory();
    return stream;
}

void output_finish(FILE *stream)
{
    if (ferror(stream) || fclose(stream) != 0)
        report_out_of_memory();
}

static bool fail(const char *path, int cause, struct report_error *error)
{
    const bool ours = cause == ENOSPC || cause == EDQUOT || cause == EIO || cause == EFBIG;
    return report_fail(error, ours ? REPORT_FAILED : REPORT_BAD_INPUT, "%s: cannot write: %s", path,
                       strerror(cause));
}

static bool make_folders(char *path, struct report_error *error)
{
    for (char *slash = path; *slash != '\0' && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        const bool made = mkdir(path, 0777) == 0 || errno == EEXIST || fail(path, errno, error);
        *slash = '/';
        if (!made)
            return false;
    }
    return true;
}

static bool is_database(const char *path)
{
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic] = {0};
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (file == NULL)
        return false;
    const bool whole = fread(start, sizeof start, 1, file) == 1;
    fclose(file);
    return whole && memcmp(start, magic, sizeof magic) == 0;
}

static bool write_all(FILE *file, struct bytes bytes)
{
    return fwrite(bytes.data, 1, bytes.size, file) == bytes.size && fflush(file) == 0;
}

/* Returns 0 or an errno. */
static int write_file(const char *path, const char *mode, struct bytes bytes)
{
    FILE *file = fopen(path, mode);
    if (file == NULL)
        return errno;
    const int cause = write_all(file, bytes) ? 0 : errno;
    return fclose(file) != 0 && cause == 0 ? errno : cause;
}

static int replace_file(const char *path, struct bytes bytes)
{
    struct stat status;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_file(path, "wb", bytes); /* a link, a pipe or a device stays what it is */
    char draft[PATH_MAX + 32];
    snprintf(draft, sizeof draft, "%s.%ld.part", path, (long)getpid());
    int cause = write_file(draft, "wbx", bytes);
    if (cause == 0 && rename(draft, path) != 0)
        cause = errno;
    if (cause != 0)
        unlink(draft);
    return cause;
}

bool output_save(const char *folder, const char *name, enum output_mode mode, struct bytes bytes,
                 struct report_error *error)
{
    if (folder == NULL && strcmp(name, "-") == 0)
        return write_all(stdout, bytes) || fail("standard output", errno, error);
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s%s", folder != NULL ? folder : "", folder != NULL ? "/" : "",
                 name) >= PATH_MAX)
        return fail(name, ENAMETOOLONG, error);
    if (is_database(path))
        return report_fail(error, REPORT_BAD_INPUT, "%s: is a database; not writing a report over it",
                           path);
    if (!make_folders(path, error))
        return false;
    const int cause = mode == OUTPUT_APPEND ? write_file(path, "ab", bytes) : replace_file(path, bytes);
    return cause == 0 || fail(path, cause, error);
}
