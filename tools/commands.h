/* The subcommands. Each takes its own name as argv[0] and returns an enum cli_status. */
#ifndef BROWNOUT_TOOLS_COMMANDS_H
#define BROWNOUT_TOOLS_COMMANDS_H

int cmd_run(int argc, char **argv);
int cmd_replay(int argc, char **argv);
int cmd_report(int argc, char **argv);
int cmd_merge(int argc, char **argv);
int cmd_compare(int argc, char **argv);
int cmd_check(int argc, char **argv);
int cmd_init(int argc, char **argv);
int cmd_list(int argc, char **argv);
int cmd_inspect(int argc, char **argv);
int cmd_image(int argc, char **argv);

#endif
