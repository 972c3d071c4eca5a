/* Puts expressions into the words that follow "expected". */
#ifndef GEN_DESCRIBE_H
#define GEN_DESCRIBE_H

#include "gen/lower/expr.h"

/* Separates the alternatives in a description, so that the library can merge several. */
#define DESCRIPTION_SEPARATOR "\n"

/* All of what `e` matches, or NULL if there are no short words for it. */
const char *describe_whole(arena *memory, const expr *e);

/* How `e` starts. Never NULL. */
const char *describe_start(arena *memory, const expr *e);

#endif
