/* Errors and memory inside reports/. Running out of memory ends the process with status 3. */
#ifndef REPORTS_ERROR_H
#define REPORTS_ERROR_H

#include "reports/reports.h"

/* Records the error unless one is there already. Always returns false. */
bool report_fail(struct report_error *error, enum report_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

_Noreturn void report_out_of_memory(void);

/* realloc() for an array; never NULL. */
void *report_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

#endif
