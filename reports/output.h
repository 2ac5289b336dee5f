/* Text gathered in memory, and the files that it is saved to. */
#ifndef REPORTS_OUTPUT_H
#define REPORTS_OUTPUT_H

#include "reports/reports.h"

#include <stdio.h>

struct bytes {
    char *data; /* with a NUL after the last byte */
    size_t size;
};

/* A stream that fills `bytes`, which must not move until output_finish(). The caller frees the data. */
FILE *output_start(struct bytes *bytes);
void output_finish(FILE *stream);

enum output_mode { OUTPUT_REPLACE, OUTPUT_APPEND };

/* Saves to `name`, in `folder` unless that is NULL. The name "-" alone is standard output. */
bool output_save(const char *folder, const char *name, enum output_mode mode, struct bytes bytes,
                 struct report_error *error);

#endif
