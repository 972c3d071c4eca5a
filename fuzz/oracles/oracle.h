/* What all oracles and targets share. */
#ifndef FUZZ_ORACLES_ORACLE_H
#define FUZZ_ORACLES_ORACLE_H

#include "base/bytes.h"
#include "base/random.h"

#include <stdio.h>

/* Prints the place and the sentence, and aborts, unless `condition` holds. */
#define REQUIRE(condition, ...)                                                                    \
    ((condition) ? (void)0 : oracle_fail(__FILE__, __LINE__, __VA_ARGS__))
PRINTF_LIKE(3) _Noreturn void oracle_fail(const char *file, int line, const char *format, ...);

/* If set, it is called with that sentence in place of abort, and must not return. */
extern void (*oracle_on_failure)(const char *sentence);

/* Whether the costly oracles run on this input. They do on all, unless SIPCHECK_FUZZ_SHARE=N asks
 * for one in N. The pipeline then runs each input that it keeps again without that. */
extern bool is_thorough;

/* With C's escapes for all but printable ASCII. */
void print_escaped(FILE *to, sipcheck_text text);

/* A copy on the heap with no byte to spare, so that a sanitizer sees any read outside it. */
char *exact_copy(sipcheck_text text);

/* Whether `part` is absent, or lies in `whole`. */
bool lies_in(sipcheck_text part, sipcheck_text whole);

uint64_t hash_of(sipcheck_text text);

#endif
