/* To add an option, give it a row in the file of its group. */
#ifndef CLI_COMMAND_OPTIONS_GROUPS_H
#define CLI_COMMAND_OPTIONS_GROUPS_H

#include "command/options/row.h"

extern const option_group input_group, checks_group, report_group;

/* What --color auto comes to. */
bool suits_colour(void);

#endif
