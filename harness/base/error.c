#include "harness/base/error.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void start(struct error *error, enum exit_status status)
{
    error->status = status;
    error->placed = false;
    error->text[0] = '\0';
}

PRINTF_LIKE(2, 0) static bool append_v(struct error *error, const char *format, va_list args)
{
    size_t used = strlen(error->text);
    (void)vsnprintf(error->text + used, sizeof error->text - used, format, args);
    return false;
}

bool error_append(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    append_v(error, format, args);
    va_end(args);
    return false;
}

bool error_at_v(struct error *error, struct position at, const char *format, va_list args)
{
    start(error, EXIT_BAD_INPUT);
    error->placed = at.file != NULL;
    if (at.file && at.line) {
        error_append(error, "%s:%" PRIu32 ":%" PRIu32 ": ", at.file, at.line, at.column);
    } else if (at.file) {
        error_append(error, "%s: ", at.file);
    }
    return append_v(error, format, args);
}

bool error_at(struct error *error, struct position at, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_at_v(error, at, format, args);
    va_end(args);
    return false;
}

bool error_input(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_at_v(error, (struct position){0}, format, args);
    va_end(args);
    return false;
}

bool error_tool(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    start(error, EXIT_TOOL_FAILED);
    append_v(error, format, args);
    va_end(args);
    return false;
}

int error_print(const struct error *error)
{
    char plain[sizeof error->text];
    size_t length = 0;
    for (const char *at = error->text; *at; at++) { /* what a file holds must not steer the terminal */
        plain[length++] = iscntrl((unsigned char)*at) && *at != '\n' ? '?' : *at;
    }
    (void)fprintf(stderr, "%s%.*s\n", error->placed ? "" : "brownout: ", (int)length, plain);
    return (int)error->status;
}
