/* Argument parsing for the subcommands.
 *
 * A subcommand describes itself in one table, from which come its parsing, its usage errors and its
 * --help. Options may stand before or after operands, as `--name value` or `--name=value`; `--` ends
 * them. Names are never abbreviated, so that a new option cannot break a script.
 */
#ifndef BROWNOUT_TOOLS_CLI_H
#define BROWNOUT_TOOLS_CLI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum cli_status {
    CLI_PASSED = 0,
    CLI_FAILED = 1,    /* a violation or a missed expectation */
    CLI_BAD_INPUT = 2, /* bad usage or input */
    CLI_BROKEN = 3,    /* the tool itself failed */
};

#define CLI_ANY SIZE_MAX

/* Words of the command line. The array lasts as long as the process. */
struct cli_list {
    const char **items;
    size_t count;
};

/* Exactly one of flag, text, number and list is set. An option that is absent leaves it alone. */
struct cli_option {
    const char *name;  /* without the dashes; NULL ends the table */
    char letter;       /* optional short form */
    const char *value; /* the value's name in --help, or its only choices as "fast|replay" */
    const char *help;
    bool required;
    bool *flag;
    const char **text;
    uint64_t *number;
    uint64_t min, max;     /* of number; a max of 0 means no limit */
    struct cli_list *list; /* for an option that may be repeated; starts empty */
};

struct cli_command {
    const char *name;
    const char *operands; /* as in --help: "SCENARIO|FOLDER..." */
    size_t min_operands, max_operands;
    const char *about;                /* a short paragraph; --help wraps it */
    const struct cli_option *options; /* may be NULL */
};

/* Stores the options and returns the operands; argv[0] is the subcommand's name. After --help or a
 * usage error it ends the process, so call it before acquiring anything. */
struct cli_list cli_parse(const struct cli_command *command, int argc, char **argv);

/* Prints "brownout COMMAND: cause" with a pointer to --help, and returns CLI_BAD_INPUT. Before a
 * subcommand is known, `command` is NULL. */
int cli_usage_error(const struct cli_command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The usage error for a word that is none of `names`, which end with NULL. It offers the nearest. */
int cli_unknown(const struct cli_command *command, const char *word, const char *const *names);

#endif
