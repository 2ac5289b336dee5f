#include "reports/format.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static void figures_read_as_people_write_them(void **state)
{
    static const char *const cases[][2] = {
        {"counted(1234567)", "1,234,567"},
        {"counted(1, 'cut')", "1 cut"},
        {"counted(0, 'cut')", "0 cuts"},
        {"figure(0)", "0"},
        {"figure(3.14159)", "3.14"},
        {"figure(0.00123456)", "0.00123"},
        {"figure(99.99)", "100"},
        {"figure(999.9)", "1,000"},
        {"figure(12345.6)", "12,346"},
        {"figure(2.5e20)", "2.5e+20"},
        {"figure(1000.2, 1000)", "1,000.2"},
        {"size_text(1023)", "1,023 B"},
        {"size_text(1536)", "1.5 KiB"},
        {"size_text(16777216)", "16 MiB"},
        {"time_text(0.041)", "41 µs"},
        {"time_text(85)", "85 ms"},
        {"time_text(2000)", "2 s"},
        {"energy_text(1500)", "1.5 J"},
        {"life_text(1)", "1 year"},
        {"life_text(0.5)", "183 days"},
        {"life_text(0.001)", "8.77 hours"},
        {"life_text(9.9996, 10)", "9.9996 years"}, /* a miss must not read as the target */
        {"life_text(10, 10)", "10 years"},
        {"share_text(1, 8)", "12.5%"},
        {"share_text(999999, 1000000)", "99.9%"},
        {"share_text(1, 1000000)", "0.0001%"},
        {"share_text(7, 7)", "100%"},
        {"slug('../A b[c=1]')", "a-b-c-1"},
        {"slug('é')", "scenario"},
        {"coalesce(figure(NULL), counted(NULL), share_text(1, 0), shell_word(NULL), 'none')", "none"},
    };
    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open(":memory:", &db), SQLITE_OK);
    assert_true(format_register(db));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *sql = sqlite3_mprintf("SELECT %s", cases[i][0]);
        sqlite3_stmt *query = NULL;
        assert_int_equal(sqlite3_prepare_v2(db, sql, -1, &query, NULL), SQLITE_OK);
        assert_int_equal(sqlite3_step(query), SQLITE_ROW);
        assert_string_equal(sqlite3_column_text(query, 0), cases[i][1]);
        sqlite3_finalize(query);
        sqlite3_free(sql);
    }
    sqlite3_close(db);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(figures_read_as_people_write_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
