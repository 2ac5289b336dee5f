/* Numbers, sizes, switches and figures, as people write them.
 *
 * Each parser returns NULL, or else the cause in words that follow the quoted text, as in
 * "'4X' has an unknown unit". What could be read in two ways is refused.
 */
#ifndef HARNESS_SCENARIO_QUANTITY_H
#define HARNESS_SCENARIO_QUANTITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum unit { UNIT_NONE, UNIT_BYTES, UNIT_SECONDS, UNIT_AMPERES, UNIT_VOLTS, UNIT_PERCENT };

/* The longest text that can be a number. */
enum { QUANTITY_MAX = 80 };

/* `unit` is UNIT_NONE or UNIT_BYTES. */
const char *parse_whole(const char *text, enum unit unit, uint64_t *value);
/* Finite, and not negative. Any unit but UNIT_NONE and UNIT_BYTES must be written. */
const char *parse_real(const char *text, enum unit unit, double *value);
const char *parse_switch(const char *text, bool *value);

/* How many bytes of white space `text` starts with. No-break and thin spaces count. */
size_t space_length(const char *text);

#endif
