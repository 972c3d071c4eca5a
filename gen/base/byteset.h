/* A set of byte values. */
#ifndef GEN_BYTESET_H
#define GEN_BYTESET_H

#include <stdbool.h>
#include <stdint.h>

typedef struct byteset {
    uint64_t words[4];
} byteset;

static inline bool byteset_has(byteset set, unsigned byte) {
    return byte < 256 && (set.words[byte / 64] >> (byte % 64) & 1) != 0;
}

static inline byteset byteset_range(unsigned low, unsigned high) {
    byteset set = {{0}};
    for (unsigned byte = low; byte <= high; byte++) {
        set.words[byte / 64] |= UINT64_C(1) << (byte % 64);
    }
    return set;
}

static inline byteset byteset_union(byteset a, byteset b) {
    for (unsigned i = 0; i < 4; i++) {
        a.words[i] |= b.words[i];
    }
    return a;
}

static inline byteset byteset_minus(byteset a, byteset b) {
    for (unsigned i = 0; i < 4; i++) {
        a.words[i] &= ~b.words[i];
    }
    return a;
}

static inline unsigned byteset_count(byteset set) {
    int count = 0;
    for (unsigned i = 0; i < 4; i++) {
        count += __builtin_popcountll(set.words[i]);
    }
    return (unsigned)count;
}

static inline bool byteset_within(byteset part, byteset whole) {
    return byteset_count(byteset_minus(part, whole)) == 0;
}

static inline bool byteset_overlap(byteset a, byteset b) {
    return byteset_count(byteset_minus(a, b)) != byteset_count(a);
}

/* The least member at or above `from`, or 256. */
static inline unsigned byteset_next(byteset set, unsigned from) {
    while (from < 256 && !byteset_has(set, from)) {
        from++;
    }
    return from;
}

/* The last member of the unbroken range that starts at `low`. */
static inline unsigned byteset_range_end(byteset set, unsigned low) {
    while (byteset_has(set, low + 1)) {
        low++;
    }
    return low;
}

#endif
