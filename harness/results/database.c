#include "harness/results/database.h"

#include "harness/base/text.h"
#include "harness/results/sql.h"
#include "reports/reports.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Entry N takes a database from version N to N + 1, and sets user_version. Only ever add to the end. */
static const char *const *const migrations[] = {&sql_schema};
_Static_assert(COUNT_OF(migrations) == REPORT_DB_VERSION, "each version has its migration");

enum { BUSY_TIMEOUT_MS = 10 * 60 * 1000 };

static bool check(struct database *db, int code)
{
    if (db->failed || code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return !db->failed;
    db->failed = true;
    const char *cause = sqlite3_errmsg(db->handle);
    const int system_error = code == SQLITE_IOERR ? sqlite3_system_errno(db->handle) : 0;
    /* Our own SQL is sound, so an SQL error means that the tables were altered. */
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR)
        return error_input(db->error, "%s: the database is damaged: %s", db->path, cause);
    if (code == SQLITE_READONLY || code == SQLITE_CANTOPEN)
        return error_input(db->error, "%s: cannot write to the database or its folder: %s", db->path,
                           cause);
    error_tool(db->error, "%s: %s", db->path, cause);
    return system_error != 0 && error_append(db->error, " (%s)", strerror(system_error));
}

/* A store's messages and a path may hold any bytes. */
static int bind_text(sqlite3_stmt *statement, int index, const char *string)
{
    if (string == NULL)
        return sqlite3_bind_null(statement, index);
    struct text valid = {0};
    for (size_t left = strlen(string); left > 0;) {
        uint32_t code;
        size_t length = utf8_decode(string, left, &code);
        if (length > 0) {
            text_add_bytes(&valid, string, length);
        } else {
            text_add(&valid, "\xEF\xBF\xBD");
            length = 1;
        }
        string += length;
        left -= length;
    }
    return sqlite3_bind_text(statement, index, text_take(&valid), -1, free);
}

static void bind_values(struct database *db, sqlite3_stmt *statement, struct db_values values)
{
    for (int i = 0; i < sqlite3_bind_parameter_count(statement) && (size_t)i < values.count; i++) {
        const struct db_value *value = &values.items[i];
        if (value->type == DB_INTEGER)
            check(db, sqlite3_bind_int64(statement, i + 1, value->integer));
        else if (value->type == DB_REAL)
            check(db, sqlite3_bind_double(statement, i + 1, value->real));
        else
            check(db, bind_text(statement, i + 1, value->text));
    }
}

static sqlite3_stmt *prepare(struct database *db, const char *sql, const char **rest)
{
    sqlite3_stmt *statement = NULL;
    if (!db->failed)
        check(db, sqlite3_prepare_v2(db->handle, sql, -1, &statement, rest));
    return statement;
}

static void execute(struct database *db, sqlite3_stmt *statement)
{
    if (!db->failed)
        check(db, sqlite3_step(statement));
    sqlite3_reset(statement);
}

void db_run(struct database *db, const char *sql, struct db_values values)
{
    if (sql != db->prepared_sql) {
        sqlite3_finalize(db->prepared);
        db->prepared = prepare(db, sql, NULL);
        db->prepared_sql = sql;
    }
    bind_values(db, db->prepared, values);
    execute(db, db->prepared);
}

void db_script(struct database *db, const char *sql, struct db_values values)
{
    for (sqlite3_stmt *statement; (statement = prepare(db, sql, &sql)) != NULL;) {
        bind_values(db, statement, values);
        execute(db, statement);
        sqlite3_finalize(statement);
    }
}

sqlite3_stmt *db_query(struct database *db, const char *sql, struct db_values values)
{
    sqlite3_stmt *statement = prepare(db, sql, NULL);
    bind_values(db, statement, values);
    return statement;
}

bool db_next(struct database *db, sqlite3_stmt **row)
{
    const int code = db->failed ? SQLITE_DONE : sqlite3_step(*row);
    if (code == SQLITE_ROW)
        return true;
    check(db, code);
    sqlite3_finalize(*row);
    *row = NULL;
    return false;
}

int64_t db_integer(struct database *db, const char *sql, struct db_values values)
{
    int64_t value = 0;
    for (sqlite3_stmt *row = db_query(db, sql, values); db_next(db, &row);)
        value = sqlite3_column_int64(row, 0);
    return value;
}

const char *db_text(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text != NULL ? (const char *)text : "";
}

uint64_t db_count(sqlite3_stmt *row, int column)
{
    return (uint64_t)sqlite3_column_int64(row, column);
}

double db_real(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN : sqlite3_column_double(row, column);
}

void db_copy(struct database *db, const char *insert, int64_t id, struct database *from,
             sqlite3_stmt *rows)
{
    sqlite3_stmt *statement = prepare(db, insert, NULL);
    while (db_next(from, &rows) && !db->failed) {
        check(db, sqlite3_bind_int64(statement, 1, id));
        for (int column = 1; column < sqlite3_column_count(rows); column++)
            check(db, sqlite3_bind_value(statement, column + 1, sqlite3_column_value(rows, column)));
        execute(db, statement);
    }
    sqlite3_finalize(rows);
    sqlite3_finalize(statement);
    db->failed |= from->failed;
}

void db_begin(struct database *db)
{
    db_script(db, "BEGIN IMMEDIATE", DB_NO_VALUES);
}

bool db_commit(struct database *db)
{
    db_script(db, "COMMIT", DB_NO_VALUES);
    if (db->failed)
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
    return !db->failed;
}

/* The version is read under the write lock, since another run may be creating the same file. */
static bool migrate(struct database *db)
{
    db_begin(db);
    const uint64_t version = (uint64_t)db_integer(db, "PRAGMA user_version", DB_NO_VALUES);
    for (uint64_t next = version; next < COUNT_OF(migrations); next++)
        db_script(db, *migrations[next], DB_NO_VALUES);
    return db_commit(db);
}

bool db_open_input(struct database *db, const char *path, struct error *error)
{
    struct report_error refusal = {0};
    *db = (struct database){.handle = report_db_open(path, &refusal), .path = path, .error = error};
    db->failed = db->handle == NULL;
    return !db->failed || error_input(error, "%s", refusal.message);
}

/* An empty file is one that has just been made, here or by another run or `mktemp`. */
static bool open_empty(struct database *db)
{
    const int file = open(db->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        const bool full = errno == ENOSPC || errno == EDQUOT;
        return (full ? error_tool : error_input)(db->error, "%s: cannot create the database: %s",
                                                 db->path, strerror(errno));
    }
    close(file);
    /* "./" keeps a name such as "file:x" or ":memory:" a plain path. */
    char *plain_path = xasprintf("%s%s", db->path[0] == '/' ? "" : "./", db->path);
    const int code = sqlite3_open_v2(plain_path, &db->handle, SQLITE_OPEN_READWRITE, NULL);
    free(plain_path);
    return check(db, code);
}

bool db_open(struct database *db, const char *path, struct error *error)
{
    *db = (struct database){.path = path, .error = error};
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
    struct stat status;
    const bool empty = stat(path, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0);
    if (!(empty ? open_empty(db) : db_open_input(db, path, error)))
        return false;
    sqlite3_busy_timeout(db->handle, BUSY_TIMEOUT_MS);
    return migrate(db);
}

void db_close(struct database *db)
{
    sqlite3_finalize(db->prepared);
    sqlite3_close(db->handle);
    *db = (struct database){0};
}
