/* Runs gnuplot once for any number of plots. */
#ifndef REPORTS_GNUPLOT_H
#define REPORTS_GNUPLOT_H

#include "reports/output.h"

/* Gives gnuplot the script and returns all that it drew, which the caller frees. */
bool gnuplot_run(struct bytes script, struct bytes *output, struct report_error *error);

/* The size of the whole SVG or PNG file that `output` starts with; 0 if there is none. */
size_t gnuplot_picture_size(struct bytes output);

#endif
