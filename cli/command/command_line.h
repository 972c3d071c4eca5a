#ifndef CLI_COMMAND_COMMAND_LINE_H
#define CLI_COMMAND_COMMAND_LINE_H

#include "command/common/settings.h"

/* On wrong usage, says why on standard error and returns false. Free `asked` either way. */
bool options_parse(int argc, char **argv, settings *asked);
void options_free(settings *asked);

#endif
