#include "harness/base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool file_read(const char *path, size_t limit, struct text *contents, struct error *error)
{
    const struct position at = {.file = path};
    FILE *file = fopen(path, "rb");
    if (!file) {
        return error_at(error, at, "cannot read it: %s", strerror(errno));
    }
    char block[16384];
    size_t total = 0;
    size_t length = 0;
    do {
        length = fread(block, 1, sizeof block, file);
        total += length;
        text_add_bytes(contents, block, total <= limit ? length : 0);
    } while (length == sizeof block && total <= limit);
    int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (cause) {
        return error_at(error, at, "cannot read it: %s", strerror(cause));
    }
    if (total > limit) {
        struct text size = {0};
        text_add_size(&size, limit);
        error_at(error, at, "the file is larger than the limit of %s", size.data);
        text_free(&size);
        return false;
    }
    return true;
}

bool file_write(const char *path, const void *bytes, size_t length, struct error *error)
{
    FILE *file = fopen(path, "wb");
    if (!file) {
        return error_at(error, (struct position){.file = path}, "cannot write it: %s", strerror(errno));
    }
    bool written = fwrite(bytes, 1, length, file) == length;
    if (fclose(file) != 0 || !written) {
        return error_tool(error, "cannot write %s: %s", path, strerror(errno));
    }
    return true;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return a && b &&
           (strcmp(a, b) == 0 || (stat(a, &first) == 0 && stat(b, &second) == 0 &&
                                  first.st_dev == second.st_dev && first.st_ino == second.st_ino));
}

char *path_beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (path[0] == '/' || !slash) {
        return xstrdup(path);
    }
    while (strncmp(path, "./", 2) == 0) {
        path += 2;
    }
    return xasprintf("%.*s/%s", (int)(slash - file), file, path);
}

const char *path_stem(struct arena *arena, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return arena_copy(arena, name, dot && dot != name ? (size_t)(dot - name) : strlen(name));
}
