#ifndef CLI_COMMAND_RUN_RUN_H
#define CLI_COMMAND_RUN_RUN_H

#include "command/common/settings.h"

/* Reads every input and writes the report. If a write fails, it stops early and leaves the cause in
 * errno and the error flag on the stream. */
exit_status run_checks(const settings *asked);

#endif
