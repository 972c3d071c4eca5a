#ifndef CLI_COMMAND_COMPLAIN_H
#define CLI_COMMAND_COMPLAIN_H

#include "base/common.h"

/* Writes "sipcheck: ..." to standard error, escaped like captured text. Returns false. */
PRINTF_LIKE(1) bool complain(const char *format, ...);

#endif
