#include "harness/scenario/quantity.h"

#include "harness/base/names.h"
#include "harness/scenario/scenario.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

static const char overflows[] = "overflows: the number is too large";

/* A fraction, so that 85ms is the same double as 0.085s. */
static const struct scale {
    enum unit unit;
    const char *names; /* each followed by a space; any letter case */
    double times;
    double over;
} scales[] = {
    {UNIT_NONE, " ", 1, 1},
    {UNIT_BYTES, " b byte bytes ", 1, 1},
    {UNIT_BYTES, "k kb ki kib kbyte kbytes ", 1 << 10, 1},
    {UNIT_BYTES, "m mb mi mib mbyte mbytes ", 1 << 20, 1},
    {UNIT_BYTES, "g gb gi gib ", 1 << 30, 1},
    {UNIT_SECONDS, "ns ", 1, 1e9},
    {UNIT_SECONDS, "us \xC2\xB5s \xCE\xBCs usec micros microseconds ", 1, 1e6},
    {UNIT_SECONDS, "ms msec millis milliseconds ", 1, 1e3},
    {UNIT_SECONDS, "s sec secs second seconds ", 1, 1},
    {UNIT_SECONDS, "m min mins minute minutes ", 60, 1},
    {UNIT_SECONDS, "h hr hour hours ", 3600, 1},
    {UNIT_SECONDS, "d day days ", 86400, 1},
    {UNIT_AMPERES, "na ", 1, 1e9},
    {UNIT_AMPERES,
     "ua \xC2\xB5"
     "a \xCE\xBC"
     "a ",
     1, 1e6},
    {UNIT_AMPERES, "ma ", 1, 1e3},
    {UNIT_AMPERES, "a ", 1, 1},
    {UNIT_VOLTS, "mv ", 1, 1e3},
    {UNIT_VOLTS, "v ", 1, 1},
    {UNIT_PERCENT, "% ", 1, 100},
};

static const char *const wrong_unit[] = {
    [UNIT_NONE] = "is not a plain number",
    [UNIT_BYTES] = "has an unknown unit; sizes take B, KiB or MiB",
    [UNIT_SECONDS] = "needs a unit of time: ns, us, ms, s, min or h",
    [UNIT_AMPERES] = "needs a unit of current: uA, mA or A",
    [UNIT_VOLTS] = "needs a unit: mV or V",
    [UNIT_PERCENT] = "is not a percentage",
};

/* A number in the form that strtod and strtoull read, and the scale of its unit. */
struct number {
    char digits[QUANTITY_MAX + 1];
    int base;
    const struct scale *scale;
};

size_t space_length(const char *text)
{
    static const char *const spaces[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89"};
    if (*text > ' ' && *text <= '~') {
        return 0;
    }
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (strncmp(text, spaces[i], strlen(spaces[i])) == 0) {
            return strlen(spaces[i]);
        }
    }
    return 0;
}

static const char *skip_spaces(const char *text)
{
    while (space_length(text)) {
        text += space_length(text);
    }
    return text;
}

static const struct scale *find_scale(enum unit unit, const char *text)
{
    size_t length = 0;
    while (text[length] && !space_length(text + length)) {
        length++;
    }
    for (size_t i = 0; i < COUNT_OF(scales) && !*skip_spaces(text + length); i++) {
        for (const char *name = scales[i].names; scales[i].unit == unit && *name;
             name += strcspn(name, " ") + 1) {
            if (strncasecmp(name, text, length) == 0 && name[length] == ' ') {
                return &scales[i];
            }
        }
    }
    return NULL;
}

/* Copies a run of digits, less what groups them: 10_000, 10 000 or 10'000. */
static const char *copy_digits(const char *in, const char *digits, char **out)
{
    while (*in && strchr(digits, *in)) {
        *(*out)++ = *in++;
        size_t gap = *in == '\'' ? 1 : space_length(in);
        if (*in == '_' && in[1] && strchr(digits, in[1])) {
            in++;
        } else if (gap && strspn(in + gap, DIGITS) == 3) {
            in += gap;
        }
    }
    return in;
}

static const char *copy_decimal(const char *in, char **out)
{
    in = copy_digits(in, DIGITS, out);
    if (*in == '.' && in[1] != '.') {
        *(*out)++ = *in++;
        in = copy_digits(in, DIGITS, out);
    }
    size_t signs = tolower((unsigned char)*in) == 'e' && (in[1] == '+' || in[1] == '-');
    if (tolower((unsigned char)*in) == 'e' && isdigit((unsigned char)in[1 + signs])) {
        memcpy(*out, in, 1 + signs);
        *out += 1 + signs;
        in = copy_digits(in + 1 + signs, DIGITS, out);
    }
    return in;
}

static const char *explain_rest(const char *rest, enum unit unit)
{
    if (rest[0] == ',' && isdigit((unsigned char)rest[1])) {
        return "is ambiguous: a comma may group thousands or mark decimals; write 10000 or 1.5";
    }
    if (strncmp(rest, "..", 2) == 0) {
        return "is a range, where one number is needed";
    }
    if (rest[0] == '-' && isdigit((unsigned char)*skip_spaces(rest + 1))) {
        return "is not a number; a range is written as 4..64";
    }
    if (unit == UNIT_NONE && find_scale(UNIT_BYTES, rest) && tolower((unsigned char)*rest) != 'b') {
        return "is ambiguous: only sizes in bytes take K or M; write the number in full";
    }
    return isalpha((unsigned char)*rest) || !*rest ? wrong_unit[unit] : "is not a number";
}

static const char *split(const char *text, enum unit unit, struct number *number)
{
    text = skip_spaces(text);
    text += *text == '+';
    bool negative = *text == '-';
    text += negative;
    if (!isdigit((unsigned char)text[*text == '.'])) {
        return "is not a number";
    }
    if (negative) {
        return "is negative";
    }
    if (strlen(text) > QUANTITY_MAX) {
        return text[strspn(text, DIGITS)] ? "is not a number" : overflows;
    }
    char *out = number->digits;
    bool hex = strncasecmp(text, "0x", 2) == 0 && isxdigit((unsigned char)text[2]);
    number->base = hex ? 16 : 10;
    const char *rest =
        hex ? copy_digits(text + 2, DIGITS "abcdefABCDEF", &out) : copy_decimal(text, &out);
    *out = '\0';
    rest = skip_spaces(rest);
    number->scale = find_scale(unit, rest);
    return number->scale ? NULL : explain_rest(rest, unit);
}

static double real_value(const struct number *number)
{
    double value =
        number->base == 16 ? (double)strtoull(number->digits, NULL, 16) : strtod(number->digits, NULL);
    return value * number->scale->times / number->scale->over;
}

const char *parse_real(const char *text, enum unit unit, double *value)
{
    struct number number;
    const char *cause = split(text, unit, &number);
    if (cause) {
        return cause;
    }
    *value = real_value(&number);
    return *value < 0x1p63 ? NULL : overflows;
}

/* 1e6, 10.0 or 1.5K. */
static const char *whole_from_real(const struct number *number, uint64_t *value)
{
    double real = real_value(number);
    const char *point = strchr(number->digits, '.');
    if (point && strlen(point) == 4 && point - number->digits <= 3 && number->digits[0] != '0' &&
        number->scale->times == 1 && !strpbrk(point, "eE")) {
        return "is ambiguous: a point may group thousands or mark decimals; write it without one";
    }
    if (real > 0x1p53) {
        return overflows;
    }
    *value = (uint64_t)real;
    return real == floor(real) ? NULL : "is not a whole number";
}

const char *parse_whole(const char *text, enum unit unit, uint64_t *value)
{
    struct number number;
    const char *cause = split(text, unit, &number);
    if (cause) {
        return cause;
    }
    const char *digits = number.digits;
    if (number.base == 10 && digits[strspn(digits, DIGITS)]) {
        return whole_from_real(&number, value);
    }
    errno = 0;
    uint64_t count = strtoull(digits, NULL, number.base);
    if (errno || __builtin_mul_overflow(count, (uint64_t)number.scale->times, value)) {
        return overflows;
    }
    if (number.base == 10 && digits[0] == '0' && count > 9 && !strpbrk(digits, "89")) {
        return "is ambiguous: a leading zero may mean octal; drop it, or write 0x for hexadecimal";
    }
    return NULL;
}

const char *parse_switch(const char *text, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", NULL};
    int index = name_index(words, text);
    *value = index % 2 == 1;
    return index < 0 ? "is not true or false" : NULL;
}

bool parse_duration(const char *text, double *seconds)
{
    return !parse_real(text, UNIT_SECONDS, seconds) || !parse_real(text, UNIT_NONE, seconds);
}
