/* An error on its way to the user: one message and the exit status that goes with it.
 *
 * A function that can fail takes `struct error *` last and returns false. The setters below return
 * false too, so a failure reads `return error_at(error, position, "...")`.
 */
#ifndef HARNESS_BASE_ERROR_H
#define HARNESS_BASE_ERROR_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum exit_status { EXIT_PASSED = 0, EXIT_VIOLATED = 1, EXIT_BAD_INPUT = 2, EXIT_TOOL_FAILED = 3 };

/* A place in a user's file. Lines and columns count from 1; 0 means that there is none. */
struct position {
    const char *file;
    uint32_t line;
    uint32_t column;
};

struct error {
    enum exit_status status;
    bool placed; /* the text starts with a file's name */
    char text[2048];
};

/* Bad input, as "file:line:column: cause". */
bool error_at(struct error *error, struct position at, const char *format, ...) PRINTF_LIKE(3, 4);
bool error_at_v(struct error *error, struct position at, const char *format, va_list args)
    PRINTF_LIKE(3, 0);
/* Bad usage or input that has no place in a file. */
bool error_input(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* The tool itself failed. */
bool error_tool(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds to the end of the message. */
bool error_append(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Writes the message to stderr, and returns its exit status. */
int error_print(const struct error *error);

#endif
