#ifndef CLI_BASE_TEMPORARY_H
#define CLI_BASE_TEMPORARY_H

#include <stdio.h>

/* A file with no name under TMPDIR, to write and read, or NULL with errno. */
FILE *temporary_open(void);

#endif
