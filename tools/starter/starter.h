/* The files that `brownout init` hands out. The build makes this table with embed.cmake. */
#ifndef TOOLS_STARTER_STARTER_H
#define TOOLS_STARTER_STARTER_H

struct starter_file {
    const char *name; /* NULL ends the table */
    const char *text;
};

extern const struct starter_file starter_files[];

#endif
