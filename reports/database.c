/* The one gate to a results database.
 *
 * 1. The file's header is judged before SQLite interprets it, since even a read makes SQLite roll back
 *    a journal or create WAL files, and a stranger's file must stay as it is.
 * 2. The header is read through SQLite's own handle: closing a second descriptor would drop the locks
 *    that this process holds on the file.
 */
#include "reports/error.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

enum { HEADER_SIZE = 100, VERSION_OFFSET = 60, APPLICATION_OFFSET = 68, BUSY_TIMEOUT_MS = 60000 };

static uint32_t big_endian(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static bool read_header(sqlite3 *db, uint8_t header[HEADER_SIZE])
{
    sqlite3_file *file = NULL;
    if (sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file) != SQLITE_OK)
        return false;
    return file != NULL && file->pMethods != NULL &&
           file->pMethods->xRead(file, header, HEADER_SIZE, 0) == SQLITE_OK;
}

/* Comes before any other statement, so that a refused file and its folder stay exactly as they were. */
static bool check_database(sqlite3 *db, const char *path, struct report_error *error)
{
    static const char magic[] = "SQLite format 3";
    uint8_t header[HEADER_SIZE];
    if (!read_header(db, header) || memcmp(header, magic, sizeof magic) != 0)
        return report_fail(error, REPORT_BAD_INPUT, "%s: not a Brownout database (not an SQLite file)",
                           path);
    const uint32_t version = big_endian(header + VERSION_OFFSET);
    if (big_endian(header + APPLICATION_OFFSET) != REPORT_DB_APPLICATION_ID || version == 0)
        return report_fail(error, REPORT_BAD_INPUT,
                           "%s: not a Brownout database (another program's SQLite file)", path);
    if (version > REPORT_DB_VERSION)
        return report_fail(error, REPORT_BAD_INPUT,
                           "%s: written by a newer Brownout (database version %" PRIu32
                           ", this one reads up to %d); upgrade to read it",
                           path, version, REPORT_DB_VERSION);
    return true;
}

static bool is_regular_file(const char *path, struct report_error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return report_fail(error, REPORT_BAD_INPUT, "%s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return report_fail(error, REPORT_BAD_INPUT, "%s: not a Brownout database (not a file)", path);
    return true;
}

sqlite3 *report_db_open(const char *path, struct report_error *error)
{
    if (!is_regular_file(path, error))
        return NULL;
    /* "./" keeps a name such as "file:x" or ":memory:" a plain path. Write access, where there is any,
     * only lets SQLite roll back the journal of a run that was killed. */
    char *plain_path = sqlite3_mprintf("%s%s", path[0] == '/' ? "" : "./", path);
    sqlite3 *db = NULL;
    if (plain_path == NULL ||
        sqlite3_open_v2(plain_path, &db, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
        report_fail(error, REPORT_BAD_INPUT, "%s: %s", path, sqlite3_errmsg(db));
    else if (check_database(db, path, error)) {
        sqlite3_free(plain_path);
        sqlite3_busy_timeout(db, BUSY_TIMEOUT_MS);
        return db;
    }
    sqlite3_free(plain_path);
    sqlite3_close(db);
    return NULL;
}
