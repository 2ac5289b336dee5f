/* Puts libyaml's complaints into words that name the cause. */
#ifndef HARNESS_SCENARIO_SYNTAX_H
#define HARNESS_SCENARIO_SYNTAX_H

#include "harness/base/error.h"

#include <yaml.h>

/* Fixes, in place, white space that libyaml refuses though it means nothing. Fails on white space that
 * only looks like indentation, and on a flood of directives, which libyaml takes in quadratic time. */
bool syntax_prepare(const char *path, char *text, struct error *error);
/* Where `parser` stopped in `text`, and why; `cause` is for the caller to free. */
struct position syntax_explain(const yaml_parser_t *parser, const char *path, const char *text,
                               char **cause);

#endif
