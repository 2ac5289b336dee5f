#include "harness/results/words.h"

#include <math.h>

void text_add_counted(struct text *text, uint64_t count, const char *noun)
{
    text_add_count(text, count);
    text_printf(text, " %s%s", noun, count == 1 ? "" : "s");
}

void text_add_figure(struct text *text, double value)
{
    if (value >= 100 && value < 1e18)
        text_add_count(text, (uint64_t)llround(value));
    else
        text_printf(text, "%.3g", value);
}

void text_add_duration(struct text *text, double seconds)
{
    static const struct {
        double from, size;
        const char *name;
    } units[] = {{31557600, 31557600, "years"},
                 {172800, 86400, "days"},
                 {7200, 3600, "h"},
                 {120, 60, "min"},
                 {1, 1, "s"},
                 {1e-3, 1e-3, "ms"},
                 {0, 1e-6, "µs"}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(units) && seconds < units[i].from)
        i++;
    text_add_figure(text, seconds / units[i].size);
    text_printf(text, " %s", units[i].name);
}

void text_add_plain(struct text *text, const char *string, int indent)
{
    for (; *string != '\0'; string++) {
        const unsigned char c = (unsigned char)*string;
        if (c == '\n' && indent > 0)
            text_printf(text, "\n%*s", indent, "");
        else if (c < ' ' || c == 0x7F)
            text_add_char(text, '?');
        else
            text_add_char(text, *string);
    }
}
