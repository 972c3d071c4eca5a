#ifndef CLI_COMMAND_COMMAND_LINE_H
#define CLI_COMMAND_COMMAND_LINE_H

#include "command/options/row.h"

typedef struct option_groups {
    const option_group *const *list;
    size_t count;
} option_groups;

/* On wrong usage, says why on standard error and returns false. Free `asked` either way. */
bool options_parse(int argc, char **argv, settings *asked);
/* The same for a subcommand that runs the checks. `asked` holds its defaults. */
bool options_parse_groups(int argc, char **argv, option_groups known, settings *asked);
void options_free(settings *asked);

#endif
