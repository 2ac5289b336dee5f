/* Makes gnuplot's SVG fit to stand beside others in one page. */
#ifndef REPORTS_SVG_H
#define REPORTS_SVG_H

#include "reports/output.h"

/* Writes the <svg> element with `label` as its accessible name and `number` in every id. */
void svg_write(FILE *out, struct bytes svg, size_t number, const char *label);

#endif
