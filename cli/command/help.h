#ifndef CLI_COMMAND_HELP_H
#define CLI_COMMAND_HELP_H

#include "command/options/row.h"

void help_write(FILE *out, const option_group *const *groups, size_t count);

/* The options alone, for a subcommand's help. */
void help_write_groups(FILE *out, const option_group *const *groups, size_t count);

#endif
