/* The outputs that are text alone: JUnit, Markdown and CSV. */
#include "reports/template.h"

static bool write_one(const struct report_selection *selection, const char *file, enum escape style,
                      const char *path, enum output_mode mode, struct report_error *error)
{
    struct source source;
    const bool ok =
        source_open(&source, selection, error) && template_save(&source, file, style, NULL, path, mode);
    source_close(&source);
    return ok;
}

bool report_write_junit(const struct report_selection *selection, const char *path,
                        struct report_error *error)
{
    return write_one(selection, "junit.xml", ESCAPE_XML, path, OUTPUT_REPLACE, error);
}

bool report_append_markdown(const struct report_selection *selection, const char *path,
                            struct report_error *error)
{
    return write_one(selection, "summary.md", ESCAPE_MARKDOWN, path, OUTPUT_APPEND, error);
}

bool report_write_csv(const struct report_selection *selection, const char *folder,
                      struct report_error *error)
{
    static const struct {
        const char *name, *query;
    } tables[] = {
        {"scenarios.csv", "csv/scenarios.sql"}, {"pages.csv", "csv/pages.sql"},
        {"latency.csv", "csv/latency.sql"},     {"outcomes.csv", "csv/outcomes.sql"},
        {"failures.csv", "csv/failures.sql"},
    };
    struct source source;
    bool ok = source_open(&source, selection, error);
    for (size_t i = 0; ok && i < sizeof tables / sizeof *tables; i++)
        ok =
            template_save(&source, tables[i].query, ESCAPE_CSV, folder, tables[i].name, OUTPUT_REPLACE);
    source_close(&source);
    return ok;
}
