/* A seeded generator (SplitMix64), so that a run can be repeated on any machine. */
#ifndef CLI_BASE_RANDOM_H
#define CLI_BASE_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint64_t random_next(uint64_t *state) {
    uint64_t bits = *state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

static inline size_t random_below(uint64_t *state, size_t bound) {
    return (size_t)(random_next(state) % bound);
}

static inline bool random_one_in(uint64_t *state, size_t odds) {
    return random_below(state, odds) == 0;
}

#endif
