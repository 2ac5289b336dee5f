/* Words figures, through SQLite's printf so that no locale can change them. */
#include "reports/format.h"

#include "reports/escape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_MAX = 64, DIGITS = 3, MOST_DIGITS = 9, SLUG_MAX = 80 };

/* Lists run from the largest unit to the smallest, and end with a scale of 0. */
struct unit {
    double scale;
    const char *name;
    const char *singular;
};

static const struct unit plain_units[] = {{1, "", NULL}, {.scale = 0}};
static const struct unit size_units[] = {{1 << 30, " GiB", NULL},
                                         {1 << 20, " MiB", NULL},
                                         {1 << 10, " KiB", NULL},
                                         {1, " B", NULL},
                                         {.scale = 0}};
static const struct unit time_units[] = {
    {1000, " s", NULL}, {1, " ms", NULL}, {1e-3, " µs", NULL}, {.scale = 0}};
static const struct unit energy_units[] = {
    {1000, " J", NULL}, {1, " mJ", NULL}, {1e-3, " µJ", NULL}, {.scale = 0}};
static const struct unit life_units[] = {{1, " years", " year"},
                                         {1 / 365.25, " days", " day"},
                                         {1 / (365.25 * 24), " hours", " hour"},
                                         {.scale = 0}};

static void write_number(char text[TEXT_MAX], double value, int digits)
{
    const int magnitude = value != 0 && isfinite(value) ? (int)floor(log10(fabs(value))) : 0;
    if (!isfinite(value) || magnitude >= 15 || magnitude < -9) {
        sqlite3_snprintf(TEXT_MAX, text, "%.*g", digits, value);
        return;
    }
    const int decimals = digits > magnitude ? digits - 1 - magnitude : 0;
    char plain[TEXT_MAX];
    sqlite3_snprintf(TEXT_MAX, plain, "%.*f", decimals, fabs(value));
    char *fraction = NULL;
    const long long whole = strtoll(plain, &fraction, 10);
    size_t size = strlen(fraction);
    while (size > 0 && (fraction[size - 1] == '0' || fraction[size - 1] == '.'))
        size--;
    sqlite3_snprintf(TEXT_MAX, text, "%s%,lld%.*s", value < 0 ? "-" : "", whole, (int)size, fraction);
}

static void write_quantity(char text[TEXT_MAX], double value, const struct unit *unit, int digits)
{
    while (fabs(value) < unit->scale && unit[1].scale > 0)
        unit++;
    char number[TEXT_MAX];
    write_number(number, value / unit->scale, digits);
    const bool one = unit->singular != NULL && strcmp(number, "1") == 0;
    sqlite3_snprintf(TEXT_MAX, text, "%s%s", number, one ? unit->singular : unit->name);
}

static bool is_null(sqlite3_value *value)
{
    return sqlite3_value_type(value) == SQLITE_NULL;
}

static void quantity(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    if (is_null(arguments[0]))
        return;
    const struct unit *units = sqlite3_user_data(call);
    const double value = sqlite3_value_double(arguments[0]);
    const double rival =
        count > 1 && !is_null(arguments[1]) ? sqlite3_value_double(arguments[1]) : value;
    char text[TEXT_MAX];
    char rival_text[TEXT_MAX];
    for (int digits = DIGITS; digits <= MOST_DIGITS; digits++) {
        write_quantity(text, value, units, digits);
        write_quantity(rival_text, rival, units, digits);
        if (value == rival || strcmp(text, rival_text) != 0)
            break;
    }
    sqlite3_result_text(call, text, -1, SQLITE_TRANSIENT);
}

static void counted(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    if (is_null(arguments[0]))
        return;
    const long long number = sqlite3_value_int64(arguments[0]);
    char *text = count == 1 ? sqlite3_mprintf("%,lld", number)
                            : sqlite3_mprintf("%,lld %s%s", number, sqlite3_value_text(arguments[1]),
                                              number == 1 ? "" : "s");
    sqlite3_result_text(call, text, -1, sqlite3_free);
}

static void share_text(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    const double whole = sqlite3_value_double(arguments[count - 1]);
    if (is_null(arguments[0]) || whole == 0)
        return;
    const double percent = 100 * (sqlite3_value_double(arguments[0]) / whole);
    char number[TEXT_MAX];
    write_number(number, percent, DIGITS);
    const bool nearly_all = percent > 99.9 && percent < 100;
    sqlite3_result_text(call, sqlite3_mprintf("%s%%", nearly_all ? "99.9" : number), -1, sqlite3_free);
}

static void shell_word(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    const char *text = (const char *)sqlite3_value_text(arguments[count - 1]);
    char *word = NULL;
    size_t size = 0;
    FILE *out = text != NULL ? open_memstream(&word, &size) : NULL;
    if (out == NULL)
        return;
    escape_write(out, ESCAPE_SHELL, text, strlen(text));
    fclose(out);
    sqlite3_result_text(call, word, -1, free);
}

/* Lower-case ASCII letters and digits, with a hyphen for each gap: a safe name for a file anywhere. */
static void slug(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    char text[SLUG_MAX + 1];
    size_t size = 0;
    const unsigned char *at = sqlite3_value_text(arguments[count - 1]);
    for (; at != NULL && *at != '\0' && size < SLUG_MAX; at++) {
        const int lower = *at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at;
        if ((lower >= 'a' && lower <= 'z') || (lower >= '0' && lower <= '9'))
            text[size++] = (char)lower;
        else if (size > 0 && text[size - 1] != '-')
            text[size++] = '-';
    }
    text[size - (size > 0 && text[size - 1] == '-')] = '\0';
    sqlite3_result_text(call, size > 0 ? text : "scenario", -1, SQLITE_TRANSIENT);
}

bool format_register(sqlite3 *db)
{
    static const struct {
        const char *name;
        void (*call)(sqlite3_context *, int, sqlite3_value **);
        int fewest, most;
        const struct unit *units;
    } functions[] = {
        {"figure", quantity, 1, 2, plain_units},
        {"size_text", quantity, 1, 2, size_units},
        {"time_text", quantity, 1, 2, time_units},
        {"life_text", quantity, 1, 2, life_units},
        {"energy_text", quantity, 1, 2, energy_units},
        {"counted", counted, 1, 2, NULL},
        {"share_text", share_text, 2, 2, NULL},
        {"shell_word", shell_word, 1, 1, NULL},
        {"slug", slug, 1, 1, NULL},
    };
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        for (int count = functions[i].fewest; count <= functions[i].most; count++)
            if (sqlite3_create_function(db, functions[i].name, count,
                                        SQLITE_UTF8 | SQLITE_DETERMINISTIC, (void *)functions[i].units,
                                        functions[i].call, NULL, NULL) != SQLITE_OK)
                return false;
    return true;
}
