#include "harness/scenario/cell.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define DIGITS "0123456789"

static const char ambiguous_mark[] =
    "is ambiguous: its mark may group thousands or start decimals; write it without grouping";
static const char not_a_time[] = "is not a time; write seconds, or a date as 2025-03-31 14:05:00";

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

char cell_decimal_mark(const char *text)
{
    size_t length = strspn(text, DIGITS ".,");
    const char *first = strpbrk(text, ".,");
    if (!first || first >= text + length) {
        return 0;
    }
    const char *last = text + length - 1;
    while (isdigit((unsigned char)*last)) {
        last--;
    }
    if (first != last) {
        return *first == *last ? other_mark(*last) : *last;
    }
    bool could_group = strspn(last + 1, DIGITS) == 3 && first > text && first - text <= 3 &&
                       *text != '0' && tolower((unsigned char)last[4]) != 'e';
    return could_group ? 0 : *last;
}

/* Copies a number with '.' as decimal mark and no grouping. False if a group is not three digits. */
static bool respell(const char *text, char mark, char out[QUANTITY_MAX + 1])
{
    for (; *text; text++) {
        if (*text != other_mark(mark)) {
            *out++ = *text == mark ? '.' : *text;
        } else if (strspn(text + 1, DIGITS) != 3) {
            return false;
        }
    }
    *out = '\0';
    return true;
}

const char *cell_whole(const char *text, enum unit unit, uint64_t *value)
{
    char plain[QUANTITY_MAX + 1];
    char mark = cell_decimal_mark(text);
    const char *found = strpbrk(text, ".,");
    if (found && !mark) {
        /* 1,024 is whole only if the comma groups; 1,000 is whole either way, and so is 1,500 KiB. */
        if (strncmp(found + 1, "000", 3) == 0 || strlen(found) != 4) {
            return isdigit((unsigned char)*text) ? ambiguous_mark : "is not a number";
        }
        mark = other_mark(*found);
    }
    while (text[0] == '0' && isdigit((unsigned char)text[1])) {
        text++;
    }
    bool respelt = mark && strlen(text) <= QUANTITY_MAX && respell(text, mark, plain);
    return parse_whole(respelt ? plain : text, unit, value);
}

static const char *parse_number(const char *text, struct time_format format, double *seconds)
{
    char plain[QUANTITY_MAX + 1];
    char own = cell_decimal_mark(text);
    char mark = format.decimal_mark ? format.decimal_mark : own;
    if (!mark && strpbrk(text, ".,")) {
        return ambiguous_mark;
    }
    if ((own && own != mark) || !respell(text, mark ? mark : '.', plain)) {
        return "has another decimal mark than the other rows";
    }
    if (!parse_real(plain, UNIT_SECONDS, seconds)) {
        return NULL;
    }
    const char *cause = parse_real(plain, UNIT_NONE, seconds);
    if (cause) {
        return cause;
    }
    if (format.unit_seconds == 0 && *seconds > 1e11) {
        return "is too large to be seconds; name the unit in the header, as in 'time (ms)'";
    }
    *seconds *= format.unit_seconds > 0 ? format.unit_seconds : 1;
    return NULL;
}

/* What may follow the minutes: seconds, AM or PM, and a zone. Returns the rest. */
static const char *parse_clock(const char *text, double *seconds)
{
    char *end = NULL;
    double hours = (double)strtoul(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end != ':' || strspn(end + 1, DIGITS) != 2) {
        return text;
    }
    *seconds += 60 * (double)strtoul(end + 1, &end, 10);
    if (*end == ':' && strspn(end + 1, DIGITS) == 2) {
        *seconds += (double)strtoul(end + 1, &end, 10);
        double place = 1;
        for (end += *end == '.' || *end == ','; isdigit((unsigned char)*end); end++) {
            place /= 10;
            *seconds += place * (*end - '0');
        }
    }
    end += space_length(end);
    if (strncasecmp(end, "AM", 2) == 0 || strncasecmp(end, "PM", 2) == 0) {
        hours = (hours == 12 ? 0 : hours) + (toupper((unsigned char)*end) == 'P' ? 12 : 0);
        end += 2;
    }
    *seconds += 3600 * hours;
    struct tm zone = {0};
    const char *rest = strcasecmp(end, "UTC") == 0 ? "" : strptime(end, "%z", &zone);
    *seconds -= (double)zone.tm_gmtoff;
    return rest ? rest : end;
}

/* Returns what follows the date, or NULL if `text` does not start with one. */
static const char *parse_date(const char *text, double *seconds)
{
    static const char *const year_first[] = {"%Y-%m-%d", "%Y/%m/%d", NULL};
    static const char *const year_last[] = {"%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", NULL};
    for (const char *const *form = strspn(text, DIGITS) == 4 ? year_first : year_last; *form; form++) {
        struct tm date = {0};
        const char *rest = strptime(text, *form, &date);
        int day = date.tm_mday;
        if (rest && date.tm_year >= 0 && !strchr(".,", *rest ? *rest : ' ')) {
            *seconds = (double)timegm(&date);
            return date.tm_mday == day ? rest + (*rest == 'T') + strspn(rest, " ") : NULL;
        }
    }
    return NULL;
}

bool cell_may_count_days(const char *text, struct time_format format, double seconds)
{
    enum { YEAR_2010 = 40179, YEAR_2060 = 58441 };
    return format.unit_seconds == 0 && !text[strspn(text, DIGITS ".,Ee+")] && seconds >= YEAR_2010 &&
           seconds < YEAR_2060;
}

const char *cell_time(const char *text, struct time_format format, double *seconds)
{
    if (strlen(text) > QUANTITY_MAX) {
        return not_a_time;
    }
    *seconds = 0;
    const char *rest = text[strspn(text, DIGITS)] ? parse_date(text, seconds) : NULL;
    if (!rest && isdigit((unsigned char)*text) && strchr(text, '/')) {
        return "is ambiguous: the day or the month may come first; write the date as 2025-03-31";
    }
    if (rest || strchr(text, ':')) {
        return *parse_clock(rest ? rest : text, seconds) ? not_a_time : NULL;
    }
    const char *dash = strchr(text, '-');
    bool is_number =
        isdigit((unsigned char)*text) && (!dash || tolower((unsigned char)dash[-1]) == 'e');
    return is_number ? parse_number(text, format, seconds) : not_a_time;
}
