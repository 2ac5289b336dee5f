/* A survey in words, or as JSON. */
#ifndef HARNESS_DUMP_DESCRIBE_H
#define HARNESS_DUMP_DESCRIBE_H

#include "harness/dump/survey.h"

#include <stdio.h>

/* Lists torn and damaged records, and with `all_records` the others too. */
void describe_text(FILE *out, const struct survey *survey, bool all_records);
/* One object on one line. */
void describe_json(FILE *out, const struct survey *survey);

#endif
