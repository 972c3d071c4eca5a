/* The mutator that both engines use beside their own. */
#ifndef FUZZ_ENGINES_MUTATE_H
#define FUZZ_ENGINES_MUTATE_H

#include "base/bytes.h"

/* Writes to `out`, which it empties first, a copy of `input` in which one line is derived anew, a
 * header is added, or a piece of the grammar is put in. False if it finds no line that the grammar
 * knows, as in binary input. */
bool mutate(byte_string *out, sipcheck_text input, uint64_t seed);

#endif
