/* A connection to a results database.
 *
 * 1. Every write is part of one immediate transaction under a rollback journal. So the database is a
 *    single file at rest, processes that share it take turns, and a kill loses only the write in hand.
 * 2. The first failure sticks: later calls do nothing, and `db_commit` rolls back. A caller makes
 *    its calls in a row and checks once.
 * 3. All text is stored as valid UTF-8.
 */
#ifndef HARNESS_RESULTS_DATABASE_H
#define HARNESS_RESULTS_DATABASE_H

#include "harness/base/alloc.h"

#include <sqlite3.h>

#define DB_DEFAULT_PATH "brownout.db"

struct database {
    sqlite3 *handle;
    const char *path;
    struct error *error; /* takes the first failure */
    bool failed;
    const char *prepared_sql; /* of the statement that `db_run` keeps for its next call */
    sqlite3_stmt *prepared;
};

/* Opens a file for writing, and creates or migrates it. A file that is not ours, or is newer, is
 * refused untouched. `path` and `error` must outlive the connection; close it after a failure too. */
bool db_open(struct database *db, const char *path, struct error *error);
/* The same for a file that must exist, and that is only read. */
bool db_open_input(struct database *db, const char *path, struct error *error);
void db_close(struct database *db);

void db_begin(struct database *db);
bool db_commit(struct database *db);

/* A parameter. A NAN or a NULL pointer is stored as NULL. */
struct db_value {
    enum { DB_INTEGER, DB_REAL, DB_TEXT } type;
    int64_t integer;
    double real;
    const char *text;
};

struct db_values {
    const struct db_value *items;
    size_t count;
};

#define DB_INT(value) ((struct db_value){.type = DB_INTEGER, .integer = (int64_t)(value)})
#define DB_NUM(value) ((struct db_value){.type = DB_REAL, .real = (value)})
#define DB_STR(value) ((struct db_value){.type = DB_TEXT, .text = (value)})
#define DB_VALUES(...)                                                                                 \
    ((struct db_values){(const struct db_value[]){__VA_ARGS__},                                        \
                        sizeof((const struct db_value[]){__VA_ARGS__}) / sizeof(struct db_value)})
#define DB_NO_VALUES ((struct db_values){NULL, 0})

/* Runs one statement. `sql` is static text: it is compiled once for any number of calls in a row. */
void db_run(struct database *db, const char *sql, struct db_values values);
/* Runs several. Each takes as many of the values as it has parameters. */
void db_script(struct database *db, const char *sql, struct db_values values);

/*     for (sqlite3_stmt *row = db_query(db, sql, values); db_next(db, &row);)
 *
 * `db_next` finalizes the statement when it returns false. */
sqlite3_stmt *db_query(struct database *db, const char *sql, struct db_values values);
bool db_next(struct database *db, sqlite3_stmt **row);
/* The same loop, for a query whose one parameter is an ID. */
#define DB_FOR_ROWS(row, db, sql, id)                                                                  \
    for (sqlite3_stmt * (row) = db_query(db, sql, DB_VALUES(DB_INT(id))); db_next(db, &(row));)
/* The first column of a query's only row; 0 if there is none. */
int64_t db_integer(struct database *db, const char *sql, struct db_values values);

NEVER_NULL const char *db_text(sqlite3_stmt *row, int column); /* "" for NULL */
uint64_t db_count(sqlite3_stmt *row, int column);
double db_real(sqlite3_stmt *row, int column); /* NAN for NULL */

/* Runs `insert` for each row of a query on another database, and finalizes `rows`. Its parameters are
 * the row's columns, with `id` in place of the first. */
void db_copy(struct database *db, const char *insert, int64_t id, struct database *from,
             sqlite3_stmt *rows);

#endif
