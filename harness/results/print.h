/* A run's results on standard output. All of it is read back from the database, so what is printed
 * has been saved, and `run` and `merge` print alike.
 */
#ifndef HARNESS_RESULTS_PRINT_H
#define HARNESS_RESULTS_PRINT_H

#include "harness/results/database.h"

/* One line of JSON. */
void print_json(struct database *db, int64_t scenario_id);
/* `width`, or more if `name` needs it. */
int print_name_width(int width, const char *name);
/* One line for people, with the name padded to `name_width`. */
void print_line(struct database *db, int64_t scenario_id, int name_width);
/* A scenario's figures and failures in full. */
void print_details(struct database *db, int64_t scenario_id);
/* What failed, where the scenarios had a line each; then the totals. */
void print_closing(struct database *db, int64_t run_id);

#endif
