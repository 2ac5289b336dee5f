/* Parses a subcommand's arguments from its table, and prints its help. */
#include "tools/cli.h"

#include "harness/base/alloc.h"
#include "harness/base/names.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { HELP_WIDTH = 80, HELP_COLUMN = 26, MAX_OPTIONS = 64 };

static const struct cli_option help_option = {.name = "help", .letter = 'h', .help = "Show this help"};

static struct arena lasting; /* holds the lists that callers keep until the process ends */

struct parser {
    const struct cli_command *command;
    char **next; /* the words not yet read, up to a NULL */
    size_t option_count;
    bool seen[MAX_OPTIONS];
};

int cli_usage_error(const struct cli_command *command, const char *format, ...)
{
    const char *space = command ? " " : "";
    const char *name = command ? command->name : "";
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "brownout%s%s: ", space, name);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\nTry 'brownout%s%s --help'.\n", space, name);
    va_end(arguments);
    return CLI_BAD_INPUT;
}

int cli_unknown(const struct cli_command *command, const char *word, const char *const *names)
{
    const char *what = *word == '-' ? "option" : "command";
    const char *typed = arena_copy(&lasting, word, strcspn(word, "="));
    const char *nearest = name_nearest(names, typed);
    if (!nearest) {
        return cli_usage_error(command, "unknown %s '%s'", what, typed);
    }
    return cli_usage_error(command, "unknown %s '%s'; did you mean '%s'?", what, typed, nearest);
}

/* Prints text, of which the first line starts at `indent` already. */
static void print_wrapped(const char *text, int indent)
{
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > HELP_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text && *text++ == '\n' && *text) {
            column = printf("\n%*s", indent, "") - 1;
        }
    }
    putchar('\n');
}

static void print_option(const struct cli_option *option)
{
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    column += printf("--%s", option->name);
    if (option->value) {
        column += printf(" %s", option->value);
    }
    if (column + 2 > HELP_COLUMN) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", HELP_COLUMN - column, "");
    print_wrapped(option->help, HELP_COLUMN);
}

static void print_help(const struct parser *parser)
{
    const struct cli_command *command = parser->command;
    printf("Usage: brownout %s", command->name);
    if (command->operands && *command->operands) {
        printf(" %s", command->operands);
    }
    for (size_t i = 0; i < parser->option_count; i++) {
        if (command->options[i].required) {
            printf(" --%s %s", command->options[i].name, command->options[i].value);
        }
    }
    puts(parser->option_count ? " [OPTION]...\n" : "\n");
    print_wrapped(command->about, 0);
    puts("\nOptions:");
    for (size_t i = 0; i < parser->option_count; i++) {
        print_option(&command->options[i]);
    }
    print_option(&help_option);
}

static bool names_option(const struct cli_option *option, const char *word)
{
    if (word[1] != '-') {
        /* Only a number may follow a letter directly, so that -json is not read as -j son. */
        return word[1] == option->letter && (!word[2] || isdigit((unsigned char)word[2]));
    }
    const size_t length = strcspn(word + 2, "=");
    return length == strlen(option->name) && strncmp(word + 2, option->name, length) == 0;
}

static const struct cli_option *find_option(struct parser *parser, const char *word)
{
    if (names_option(&help_option, word)) {
        print_help(parser);
        exit(fflush(stdout) == 0 ? CLI_PASSED : CLI_BROKEN);
    }
    const char *names[MAX_OPTIONS + 2] = {"--help"};
    for (size_t i = 0; i < parser->option_count; i++) {
        names[i + 1] = arena_printf(&lasting, "--%s", parser->command->options[i].name);
        if (names_option(&parser->command->options[i], word)) {
            parser->seen[i] = true;
            return &parser->command->options[i];
        }
    }
    exit(cli_unknown(parser->command, word, names));
}

/* True unless `choices` is a list in lower case, such as "fast|replay", that lacks the value. */
static bool is_allowed(const char *choices, const char *value)
{
    if (!choices || !strchr(choices, '|') || !islower((unsigned char)*choices)) {
        return true;
    }
    while (*choices) {
        const size_t length = strcspn(choices, "|");
        if (length == strlen(value) && strncmp(choices, value, length) == 0) {
            return true;
        }
        choices += length + (choices[length] != '\0');
    }
    return false;
}

static uint64_t parse_number(const struct cli_command *command, const struct cli_option *option,
                             const char *value)
{
    const uint64_t max = option->max ? option->max : UINT64_MAX;
    char *end = NULL;
    errno = 0;
    const uint64_t number = strtoull(value, &end, strncasecmp(value, "0x", 2) == 0 ? 16 : 10);
    if (!isdigit((unsigned char)*value) || *end) {
        exit(cli_usage_error(command, "--%s takes a whole number, not '%s'", option->name, value));
    }
    if (number < option->min) {
        exit(cli_usage_error(command, "--%s is at least %" PRIu64 ", not %s", option->name, option->min,
                             value));
    }
    if (errno || number > max) {
        exit(cli_usage_error(command, "--%s is at most %" PRIu64 ", not %s", option->name, max, value));
    }
    return number;
}

/* The value inside `--name=value` or `-nvalue`, or NULL. */
static const char *attached_value(const char *word)
{
    if (word[1] != '-') {
        return word[2] ? word + 2 : NULL;
    }
    const char *equals = strchr(word, '=');
    return equals ? equals + 1 : NULL;
}

static void parse_option(struct parser *parser, const char *word)
{
    const struct cli_command *command = parser->command;
    const struct cli_option *option = find_option(parser, word);
    const char *value = attached_value(word);
    if (option->flag) {
        if (value) {
            exit(cli_usage_error(command, "--%s takes no value", option->name));
        }
        *option->flag = true;
        return;
    }
    /* In `--db --json` the file was forgotten; a value that starts so is written with `=`. */
    if (!value && *parser->next && strncmp(*parser->next, "--", 2) != 0) {
        value = *parser->next++;
    }
    if (!value || !*value) {
        exit(cli_usage_error(command, "--%s needs a value: %s", option->name, option->value));
    }
    if (!is_allowed(option->value, value)) {
        exit(cli_usage_error(command, "--%s takes %s, not '%s'", option->name, option->value, value));
    }
    if (option->number) {
        *option->number = parse_number(command, option, value);
    } else if (option->list) {
        option->list->items[option->list->count++] = value;
    } else {
        *option->text = value;
    }
}

static void check_complete(const struct parser *parser, struct cli_list operands)
{
    const struct cli_command *command = parser->command;
    if (operands.count < command->min_operands) {
        exit(cli_usage_error(command, "expected %s", command->operands));
    }
    if (operands.count > command->max_operands) {
        exit(cli_usage_error(command, "unexpected argument '%s'",
                             operands.items[command->max_operands]));
    }
    for (size_t i = 0; i < parser->option_count; i++) {
        const struct cli_option *option = &command->options[i];
        if (option->required && !parser->seen[i]) {
            exit(cli_usage_error(command, "--%s %s is required", option->name, option->value));
        }
    }
}

struct cli_list cli_parse(const struct cli_command *command, int argc, char **argv)
{
    struct parser parser = {.command = command, .next = argv + 1};
    for (const struct cli_option *option = command->options;
         option && option->name && parser.option_count < MAX_OPTIONS; option++) {
        parser.option_count++;
        if (option->list) {
            *option->list =
                (struct cli_list){.items = arena_alloc(&lasting, (size_t)argc, sizeof(char *))};
        }
    }

    struct cli_list operands = {.items = arena_alloc(&lasting, (size_t)argc, sizeof(char *))};
    bool options_ended = false;
    while (*parser.next) {
        const char *word = *parser.next++;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            operands.items[operands.count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else {
            parse_option(&parser, word);
        }
    }
    check_complete(&parser, operands);
    return operands;
}
