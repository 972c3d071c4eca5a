/* A regular expression as a minimal table-driven automaton. */
#ifndef GEN_AUTOMATON_H
#define GEN_AUTOMATON_H

#include "gen/lower/expr.h"

/* Must match lib/fast/vocabulary.h. The first two never leave themselves. */
enum {
    STATE_REJECT,
    STATE_ACCEPT,
    STATE_START,
    MAX_STATES = 256,
    /* So many states fit a word, each as the shift that selects it. */
    NARROW_STATES = 10,
    NARROW_BITS = 6
};

typedef struct automaton {
    size_t state_count;
    uint8_t next[256][MAX_STATES]; /* By byte, then by state. */
} automaton;

/* It accepts a match of `e` followed by a byte outside `run`, whatever comes after that. NULL if
 * it would have too many states. */
automaton *automaton_build(arena *memory, const expr *e, byteset run);

/* As much of `a` as has few enough states for a shift to take each step, by byte. It refuses at
 * the first byte what it leaves out. */
void automaton_narrow(const automaton *a, uint64_t rows[256]);

#endif
