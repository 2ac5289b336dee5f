/* Errors and memory inside reports/. */
#include "reports/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool report_fail(struct report_error *error, enum report_status status, const char *format, ...)
{
    if (error->status != REPORT_OK)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
    return false;
}

_Noreturn void report_out_of_memory(void)
{
    fputs("brownout: out of memory\n", stderr);
    _Exit(REPORT_FAILED);
}

void *report_resize(void *memory, size_t count, size_t size)
{
    size_t bytes = 0;
    void *resized = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes))
        resized = realloc(memory, bytes > 0 ? bytes : 1);
    if (resized == NULL)
        report_out_of_memory();
    return resized;
}
