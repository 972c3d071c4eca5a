#ifndef CLI_INPUT_FOREIGN_H
#define CLI_INPUT_FOREIGN_H

#include "source/source.h"

/* If the source is an archive or a compression that we do not read, says which, and what to do
 * about it. Otherwise NULL. */
const char *foreign_format(byte_source *source);

#endif
