/* The brownout command: finds the subcommand, and makes sure that its results were written. */
#include <stdio.h>
#include <string.h>

#include "tools/cli.h"
#include "tools/commands.h"

struct subcommand {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
};

static const struct subcommand subcommands[] = {
    {"run", cmd_run, "Run scenarios, cutting the power at every byte"},
    {"replay", cmd_replay, "Run one cut in one process, and tell its story"},
    {"report", cmd_report, "Write a report on wear, life and cuts"},
    {"merge", cmd_merge, "Join the databases of a run's shards"},
    {"compare", cmd_compare, "Find what got worse between two databases"},
    {"check", cmd_check, "Validate scenarios and count their cuts"},
    {"init", cmd_init, "Write a starter scenario, or an adapter for your store"},
    {"list", cmd_list, "Show the chips, stores and tears"},
    {"inspect", cmd_inspect, "Explain a flash dump"},
    {"image", cmd_image, "Write a factory image from a scenario"},
};

enum { SUBCOMMAND_COUNT = sizeof subcommands / sizeof subcommands[0] };

static void print_help(FILE *out)
{
    fputs("Usage: brownout COMMAND [ARGUMENT]...\n\n"
          "Tests whether flash storage survives a power cut at any byte, and projects how\n"
          "long the flash will last.\n\nCommands:\n",
          out);
    for (size_t i = 0; i < SUBCOMMAND_COUNT; i++) {
        fprintf(out, "  %-9s %s\n", subcommands[i].name, subcommands[i].summary);
    }
    fputs("\nOptions:\n"
          "  -h, --help  Show this help; 'brownout help COMMAND' shows a command's\n"
          "  --version   Show the version\n\n"
          "To start: brownout init && brownout run . && brownout report --out report\n\n"
          "Exit status: 0 all passed; 1 a violation or a missed expectation; 2 bad usage or\n"
          "input; 3 the tool itself failed.\n",
          out);
}

static int run_subcommand(int argc, char **argv)
{
    const char *names[SUBCOMMAND_COUNT + 3] = {"--help", "--version"};
    for (size_t i = 0; i < SUBCOMMAND_COUNT; i++) {
        names[i + 2] = subcommands[i].name;
        if (strcmp(argv[0], subcommands[i].name) == 0) {
            return subcommands[i].run(argc, argv);
        }
    }
    if (strstr(argv[0], ".yaml") || strstr(argv[0], ".yml")) {
        return cli_usage_error(NULL, "a scenario needs a command; to run it: brownout run %s", argv[0]);
    }
    return cli_unknown(NULL, argv[0], names);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return CLI_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("brownout " BROWNOUT_VERSION);
        return CLI_PASSED;
    }
    if (!asks_for_help(argv[1])) {
        return run_subcommand(argc - 1, argv + 1);
    }
    if (argc == 2 || asks_for_help(argv[2])) {
        print_help(stdout);
        return CLI_PASSED;
    }
    char help[] = "--help";
    char *words[] = {argv[2], help, NULL};
    return run_subcommand(2, words);
}

int main(int argc, char **argv)
{
    const int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("brownout: cannot write to standard output\n", stderr);
        return CLI_BROKEN;
    }
    return status;
}
