/* What the open store has said, through `host->log` or by printing. Only the newest few KiB stay. */
#ifndef HARNESS_PLUGIN_LOG_H
#define HARNESS_PLUGIN_LOG_H

#include <stdio.h>

/* Cheap when the store has said nothing. */
void store_log_clear(void);
/* What it has said since the last clear or the last call of this, as lines free of control
 * characters. Valid until the next call. */
const char *store_log_news(void);
/* Copies the last line since the last clear, without its newline; "" if there is none. */
void store_log_last_line(char *line, size_t size);

/* `host->log`. */
void store_log_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* What stands in for `stdout` and `stderr` during a run. */
FILE *store_log_stream(void);

/* Copies as much of a store's text as fits, as UTF-8 with no control character but the newline, and
 * returns its length. `out` may be `bytes`. */
size_t copy_printable(char *out, size_t size, const char *bytes, size_t length);

#endif
