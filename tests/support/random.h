/* A seeded generator (SplitMix64), so that a failure can be run again. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

uint64_t random_next(uint64_t *state);
size_t random_below(uint64_t *state, size_t bound);

static inline bool random_one_in(uint64_t *state, size_t odds) {
    return random_below(state, odds) == 0;
}

#endif
