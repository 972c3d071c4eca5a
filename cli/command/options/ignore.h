/* --ignore and --ignore-file. They complain and return false if a rule or the file is unknown. */
#ifndef CLI_COMMAND_OPTIONS_IGNORE_H
#define CLI_COMMAND_OPTIONS_IGNORE_H

#include "command/common/settings.h"

bool ignore_list(settings *asked, const char *list);
bool ignore_file(settings *asked, const char *path);

#endif
