/* The templates and SQL of reports/, built into the program. */
#ifndef REPORTS_ASSETS_H
#define REPORTS_ASSETS_H

struct asset {
    const char *name; /* its path under reports/templates/; NULL ends the table */
    const char *text;
};

extern const struct asset report_assets[];

#endif
