/* --list-rules and --explain. */
#ifndef CLI_COMMAND_RUN_RULE_LIST_H
#define CLI_COMMAND_RUN_RULE_LIST_H

#include "command/common/settings.h"

exit_status list_rules(const settings *asked);
exit_status explain_rule(const settings *asked);

#endif
