/* Output that must wait for the totals above it: in memory while small, then in a temporary file.
 */
#ifndef CLI_REPORT_COMMON_SPOOL_H
#define CLI_REPORT_COMMON_SPOOL_H

#include <stdbool.h>
#include <stdio.h>

typedef struct spool spool;

spool *spool_open(void);

/* Where to write. Ask again for each item, since it changes when memory is full. */
FILE *spool_stream(spool *held);

/* Copies all to `out` and frees the spool. False, with errno, if any of it was lost. */
bool spool_drain(spool *held, FILE *out);

#endif
