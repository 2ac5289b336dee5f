/* One `--set KEY.PATH=VALUE`. */
#ifndef HARNESS_SCENARIO_OVERRIDE_H
#define HARNESS_SCENARIO_OVERRIDE_H

#include "harness/scenario/reader.h"

struct override {
    const char *path;
    const struct node *value;
};

/* An array of `overrides.count`. A value that starts with a bracket, a brace or a quote is YAML;
 * nothing, "null" or "~" removes the key; and anything else is taken as it stands. */
const struct override *overrides_parse(struct reader *reader, struct overrides overrides);
/* The argument that picks this value of its axis. */
const char *override_select(struct arena *arena, struct axis_value place);
/* `node_put`, with the failure kept in the reader. Returns `root` itself on failure. */
const struct node *reader_put(struct reader *reader, const struct node *root, const char *path,
                              const struct node *value, enum put_mode mode);
/* What follows `prefix` and a dot in `path`; "" if the two are the same; NULL if neither. */
const char *path_below(const char *path, const char *prefix);

#endif
