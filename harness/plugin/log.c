#include "harness/plugin/log.h"

#include "harness/base/text.h"

#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>

enum { LOG_KEPT = 4096 };

static FILE *stream;
/* Twice what is kept, so that old text is moved out only now and then. */
static char said[2 * LOG_KEPT];
static size_t said_length;
static size_t news_length;

static ssize_t keep_newest(void *cookie, const char *bytes, size_t size)
{
    (void)cookie;
    size_t kept = size < LOG_KEPT ? size : LOG_KEPT;
    if (said_length + kept > sizeof said) {
        memmove(said, said + said_length - LOG_KEPT, LOG_KEPT);
        said_length = LOG_KEPT;
    }
    memcpy(said + said_length, bytes + size - kept, kept);
    said_length += kept;
    news_length += kept;
    return (ssize_t)size;
}

FILE *store_log_stream(void)
{
    static char buffer[BUFSIZ];
    if (!stream) {
        stream = fopencookie(NULL, "w", (cookie_io_functions_t){.write = keep_newest});
        if (!stream)
            _Exit(EXIT_TOOL_FAILED);
        setvbuf(stream, buffer, _IOFBF, sizeof buffer);
        __fsetlocking(stream, FSETLOCKING_BYCALLER); /* a run may end inside `printf` */
    }
    return stream;
}

static void flush(void)
{
    if (stream && __fpending(stream) > 0)
        fflush(stream);
}

static void end_line(void)
{
    flush();
    if (said_length > 0 && said[said_length - 1] != '\n')
        keep_newest(NULL, "\n", 1);
}

void store_log_printf(const char *format, ...)
{
    end_line();
    va_list args;
    va_start(args, format);
    vfprintf(store_log_stream(), format, args);
    va_end(args);
    end_line();
}

void store_log_clear(void)
{
    flush();
    said_length = news_length = 0;
}

size_t copy_printable(char *out, size_t size, const char *bytes, size_t length)
{
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        size_t width = utf8_decode(bytes + at, length - at, &code);
        bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0);
        bool is_kept = width > 0 && (!is_control || code == '\n');
        if (written + (is_kept ? width : 1) >= size)
            break;
        if (is_kept) {
            memmove(out + written, bytes + at, width);
            written += width;
        } else if (code != '\r') {
            out[written++] = code == '\t' ? ' ' : '?';
        }
        at += width > 0 ? width : 1;
    }
    out[written] = '\0';
    return written;
}

const char *store_log_news(void)
{
    static char text[LOG_KEPT + 1];
    flush();
    size_t length = news_length < LOG_KEPT ? news_length : LOG_KEPT;
    copy_printable(text, sizeof text, said + said_length - length, length);
    news_length = 0;
    return text;
}

void store_log_last_line(char *line, size_t size)
{
    flush();
    size_t end = said_length;
    while (end > 0 && (said[end - 1] == '\n' || said[end - 1] == '\r'))
        end--;
    size_t start = end;
    while (start > 0 && end - start < LOG_KEPT && said[start - 1] != '\n')
        start--;
    copy_printable(line, size, said + start, end - start);
}
