/* What the open store has said, through `host->log` or by printing. Only the newest few KiB stay. */
#ifndef HARNESS_PLUGIN_LOG_H
#define HARNESS_PLUGIN_LOG_H

#include <stddef.h>

/* Cheap when the store has said nothing. */
void store_log_clear(void);
/* The lines since the last clear, free of control characters. Valid until the store next runs. */
const char *store_log_text(void);
/* Copies the last of those lines, without its newline; "" if there is none. */
void store_log_last_line(char *line, size_t size);

#endif
