/* The text of this folder's .sql files, built into the program. */
#ifndef HARNESS_RESULTS_SQL_H
#define HARNESS_RESULTS_SQL_H

extern const char *const sql_schema;
extern const char *const sql_judge;
extern const char *const sql_json;

#endif
