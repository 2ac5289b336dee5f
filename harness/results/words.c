#include "harness/results/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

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

static void add_plain_bytes(struct text *text, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const unsigned char c = (unsigned char)bytes[i];
        text_add_bytes(text, c < ' ' || c == 0x7F ? "?" : &bytes[i], 1);
    }
}

void text_add_plain(struct text *text, const char *string)
{
    add_plain_bytes(text, string, strlen(string));
}

void text_add_wrapped(struct text *text, const char *string, size_t indent, size_t columns)
{
    const char *line = strrchr(text_string(text), '\n');
    size_t column = line != NULL ? strlen(line + 1) : text->length;
    for (bool first = true; *string != '\0'; first = false) {
        const size_t length = strcspn(string, " \n");
        if (!first && columns > 0 && column + 1 + length > columns) {
            text_printf(text, "\n%*s", (int)indent, "");
            column = indent;
        } else if (!first) {
            text_add_char(text, ' ');
            column++;
        }
        add_plain_bytes(text, string, length);
        column += length;
        string += length + (string[length] != '\0');
    }
}

size_t terminal_columns(int file)
{
    const char *terminal = getenv("TERM");
    struct winsize size = {0};
    if (ioctl(file, TIOCGWINSZ, &size) != 0 || (terminal != NULL && strcmp(terminal, "dumb") == 0))
        return 0;
    return size.ws_col > 0 ? size.ws_col : 80;
}
