/* The worst inputs for the library. Each is run at two sizes, ten times apart. */
#ifndef FUZZ_SCALING_SCALING_H
#define FUZZ_SCALING_SCALING_H

#include "base/bytes.h"

/* `head`, `round` as often as the size asks, `second_round` as often, and `tail`. The second finds
 * work that is done over the one part for each item of the other. */
typedef struct worst_case {
    const char *name;
    void (*run)(sipcheck_text input);
    sipcheck_text head, round, second_round, tail;
} worst_case;

extern const worst_case worst_cases[];
extern const size_t worst_case_count;

/* All three depths, and the keys. */
void read_message(sipcheck_text input);

#endif
