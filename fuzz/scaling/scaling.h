/* The worst inputs for the library. Each is run at two sizes, ten times apart. */
#ifndef FUZZ_SCALING_SCALING_H
#define FUZZ_SCALING_SCALING_H

#include "base/bytes.h"

/* `head`, then `round` as often as the size asks, then `tail`. */
typedef struct worst_case {
    const char *name;
    void (*run)(sipcheck_text input);
    sipcheck_text head, round, tail;
} worst_case;

extern const worst_case worst_cases[];
extern const size_t worst_case_count;

/* All three depths, and the keys. */
void read_message(sipcheck_text input);

#endif
