/* Opens a database for reporting, and runs its queries. */
#include "reports/source.h"

#include "reports/assets.h"
#include "reports/error.h"
#include "reports/format.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct prepared {
    const char *sql;
    sqlite3_stmt *query;
    struct prepared *next;
};

bool source_ok(const struct source *source)
{
    return source->error->status == REPORT_OK;
}

/* A damaged file, or one that lacks a table, is bad input. */
static bool fail(struct source *source)
{
    const int code = sqlite3_errcode(source->db);
    const bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR;
    return report_fail(source->error, damaged ? REPORT_BAD_INPUT : REPORT_FAILED,
                       "%s: cannot read the database: %s", source->path, sqlite3_errmsg(source->db));
}

const char *source_asset(struct source *source, const char *name)
{
    for (const struct asset *asset = report_assets; asset->name != NULL; asset++)
        if (strcmp(asset->name, name) == 0)
            return asset->text;
    report_fail(source->error, REPORT_FAILED, "no template '%s'", name);
    return "";
}

bool source_execute(struct source *source, const char *format, ...)
{
    if (!source_ok(source))
        return false;
    va_list arguments;
    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    if (sql == NULL || sqlite3_exec(source->db, sql, NULL, NULL, NULL) != SQLITE_OK)
        fail(source);
    sqlite3_free(sql);
    return source_ok(source);
}

sqlite3_stmt *source_prepare(struct source *source, const char *prefix, const char *sql, size_t size)
{
    if (!source_ok(source))
        return NULL;
    for (const struct prepared *kept = source->prepared; kept != NULL; kept = kept->next)
        if (kept->sql == sql) {
            sqlite3_reset(kept->query);
            return kept->query;
        }
    struct prepared *added = report_resize(NULL, 1, sizeof *added);
    *added = (struct prepared){.sql = sql, .next = source->prepared};
    source->prepared = added;
    char *whole = sqlite3_mprintf("%s%.*s", prefix, (int)size, sql);
    if (whole == NULL || sqlite3_prepare_v2(source->db, whole, -1, &added->query, NULL) != SQLITE_OK)
        fail(source);
    sqlite3_free(whole);
    return added->query;
}

sqlite3_stmt *source_query(struct source *source, const char *sql)
{
    return source_prepare(source, "", sql, strlen(sql));
}

bool source_step(struct source *source, sqlite3_stmt *query)
{
    if (!source_ok(source))
        return false;
    const int status = sqlite3_step(query);
    return status == SQLITE_ROW || (status != SQLITE_DONE && fail(source));
}

bool source_has(struct source *source, const char *sql)
{
    sqlite3_stmt *query = source_query(source, sql);
    const bool found = source_step(source, query);
    sqlite3_reset(query);
    return found;
}

static void list_run(struct source *source, int64_t id)
{
    source_execute(source, "INSERT INTO listed SELECT id FROM runs WHERE id = %lld", (long long)id);
    if (source_ok(source) && sqlite3_changes(source->db) == 0)
        report_fail(source->error, REPORT_BAD_INPUT, "%s: there is no run %" PRId64, source->path, id);
}

static void select_results(struct source *source, const struct report_selection *selection)
{
    static const char *const scopes[] = {[REPORT_LATEST] = "latest",
                                         [REPORT_LAST] = "last",
                                         [REPORT_ALL] = "all",
                                         [REPORT_LISTED] = "listed"};
    static const char *const scripts[] = {"sql/select.sql", "sql/shown.sql", "sql/matrix.sql",
                                          "sql/verdict.sql"};
    source_execute(source, "%s", source_asset(source, "sql/context.sql"));
    source_execute(source,
                   "INSERT INTO context (db, version, scope, name_glob, default_target)"
                   " VALUES (%Q, %Q, %Q, %Q, nullif(%!.15g, 0))",
                   source->path, BROWNOUT_VERSION, scopes[selection->scope], selection->name_glob,
                   selection->target_years);
    for (size_t i = 0; selection->scope == REPORT_LISTED && i < selection->run_count; i++)
        list_run(source, selection->run_ids[i]);
    for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++)
        source_execute(source, "%s", source_asset(source, scripts[i]));
}

bool source_open(struct source *source, const struct report_selection *selection,
                 struct report_error *error)
{
    *source = (struct source){.path = selection->db_path, .error = error};
    source->db = report_db_open(selection->db_path, error);
    if (source->db == NULL)
        return false;
    if (!format_register(source->db))
        return fail(source);
    source_execute(source, "PRAGMA temp_store = MEMORY; BEGIN");
    select_results(source, selection);
    if (source_has(source, "SELECT 1 FROM shown"))
        return true;
    if (selection->name_glob != NULL)
        return report_fail(error, REPORT_BAD_INPUT, "%s: no scenario matches '%s'", source->path,
                           selection->name_glob);
    return source_has(source, "SELECT 1 FROM unfinished") ||
           report_fail(error, REPORT_BAD_INPUT, "%s: holds no results; `brownout run` adds them",
                       source->path);
}

void source_close(struct source *source)
{
    while (source->prepared != NULL) {
        struct prepared *kept = source->prepared;
        source->prepared = kept->next;
        sqlite3_finalize(kept->query);
        free(kept);
    }
    sqlite3_close(source->db);
    source->db = NULL;
}
