#ifndef CLI_BASE_COMPLAIN_H
#define CLI_BASE_COMPLAIN_H

#include "base/common.h"

/* Writes "sipcheck: ..." to standard error, escaped like captured text. Returns false. */
PRINTF_LIKE(1) bool complain(const char *format, ...);

#endif
