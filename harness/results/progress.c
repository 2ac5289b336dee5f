#include "harness/results/progress.h"

#include "harness/base/clock.h"
#include "harness/results/words.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

static const double quiet_seconds = 0.3;
static const double redraw_seconds = 0.1;

void progress_start(struct progress *progress, const char *name, size_t number, size_t count,
                    uint64_t cuts_after)
{
    progress->name = name;
    progress->number = number;
    progress->count = count;
    progress->cuts_after = cuts_after;
    progress->started = progress->cuts_started = clock_seconds();
    if (progress->drawn == 0)
        progress->drawn = progress->started + quiet_seconds;
}

static void add_time_left(struct text *line, const struct progress *progress, double seconds,
                          const char *words)
{
    if (progress->deadline > 0)
        seconds = fmin(seconds, progress->deadline - clock_seconds());
    text_add(line, ", ");
    text_add_duration(line, fmax(1, seconds < 120 ? ceil(seconds) : 60 * round(seconds / 60)));
    text_add(line, words);
}

static void add_cuts(struct text *line, const struct progress *progress, uint64_t done, uint64_t total,
                     double now)
{
    const double rate = (double)done / (now - progress->cuts_started);
    const double left = done < total ? (double)(total - done) : 0;
    text_printf(line, "%.0f%% of ", floor(100 * (1 - left / (double)total)));
    text_add_counted(line, total, "cut");
    if (done == 0)
        return;
    text_add(line, ", ");
    text_add_figure(line, rate);
    text_add(line, "/s");
    add_time_left(line, progress, (left + (double)progress->cuts_after) / rate,
                  progress->cuts_after > 0 ? " left in all" : " left");
}

/* The name gives way to the figures. Bytes stand in for columns, which can only shorten the line. */
static void draw(struct progress *progress, const struct text *figures, size_t columns)
{
    struct text line = {0};
    if (progress->count > 1)
        text_printf(&line, "[%zu/%zu] ", progress->number, progress->count);
    text_add_plain(&line, progress->name);
    size_t kept = columns > figures->length + 3 ? columns - figures->length - 3 : 0;
    if (kept > line.length)
        kept = line.length;
    while (kept > 0 && (line.data[kept] & 0xC0) == 0x80)
        kept--;
    fprintf(stderr, "\r%.*s%s%.*s\033[K", (int)kept, text_string(&line), kept > 0 ? "  " : "",
            (int)columns - 1, text_string(figures));
    progress->visible = true;
    text_free(&line);
}

void progress_update(struct progress *progress, uint64_t done, uint64_t total)
{
    const double now = clock_seconds();
    if (total == 0)
        progress->cuts_started = now;
    if (now < progress->drawn + redraw_seconds)
        return;
    progress->drawn = now;
    const size_t columns = terminal_columns(STDERR_FILENO);
    if (columns == 0)
        return;
    struct text figures = {0};
    if (total > 0) {
        add_cuts(&figures, progress, done, total, now);
    } else if (done > 0) {
        text_add_counted(&figures, done, "change");
        text_add(&figures, " uncut, ");
        text_add_figure(&figures, (double)done / (now - progress->started));
        text_add(&figures, "/s");
    } else {
        text_add(&figures, "checking");
    }
    draw(progress, &figures, columns);
    text_free(&figures);
}

void progress_clear(struct progress *progress)
{
    if (progress->visible)
        fputs("\r\033[K", stderr);
    progress->visible = false;
}
