/* Compares two databases. Each makes its own selection; the older one's is then copied beside the
 * newer one's, where sql/compare.sql finds the differences. */
#include "reports/template.h"

#include <string.h>

static void copy_rows(struct source *from, const char *select, struct source *to, const char *insert)
{
    sqlite3_stmt *row = source_query(from, select);
    while (source_step(from, row)) {
        sqlite3_stmt *copy = source_query(to, insert);
        for (int i = 0; copy != NULL && i < sqlite3_column_count(row); i++)
            sqlite3_bind_value(copy, i + 1, sqlite3_column_value(row, i));
        source_step(to, copy);
    }
}

static bool list_facts(struct source *source, const struct report_selection *selection,
                       struct report_error *error)
{
    return source_open(source, selection, error) &&
           source_execute(source, "%s", source_asset(source, "sql/facts.sql"));
}

static bool write_findings(struct source *source, const char *markdown_path)
{
    const bool markdown_only = markdown_path != NULL && strcmp(markdown_path, "-") == 0;
    return (markdown_path == NULL ||
            template_save(source, "compare.md", ESCAPE_MARKDOWN, NULL, markdown_path, OUTPUT_APPEND)) &&
           (markdown_only ||
            template_save(source, "compare.txt", ESCAPE_PLAIN, NULL, "-", OUTPUT_APPEND));
}

bool report_compare(const struct report_comparison *comparison, bool *worse, struct report_error *error)
{
    struct source before;
    struct source after = {.error = error};
    if (list_facts(&before, &comparison->before, error) &&
        list_facts(&after, &comparison->after, error))
        copy_rows(&before, "SELECT * FROM facts", &after,
                  "INSERT INTO old_facts VALUES (?, ?, ?, ?, ?)");
    source_close(&before);
    source_execute(&after, "UPDATE context SET old_db = %Q, tolerance = %!.15g", before.path,
                   comparison->tolerance_percent);
    source_execute(&after, "%s", source_asset(&after, "sql/compare.sql"));
    *worse = source_has(&after, "SELECT 1 FROM findings WHERE heading = 'Worse'");
    const bool ok = source_ok(&after) && write_findings(&after, comparison->markdown_path);
    source_close(&after);
    return ok;
}
