/* Which of the grammar's alternatives the messages have used, and the way to one that they lack. */
#ifndef CLI_COMMAND_GENERATE_COVERAGE_H
#define CLI_COMMAND_GENERATE_COVERAGE_H

#include "grammar/sentence.h"

typedef struct alternative {
    const element *element;
    unsigned failures;
    bool is_used;
} alternative;

/* Start from zero. */
typedef struct coverage {
    alternative *table; /* By a hash of the element's address. */
    size_t count, used;
    unsigned *visits; /* By rule: the last walk that came through it. */
    unsigned walk;
} coverage;

/* Counts the alternatives that a valid sentence of `from` can take. */
void coverage_add_root(coverage *of, const start_rule *from);

/* Sets the path of `way` to an alternative that is still to be used. False if there is none. */
bool coverage_aim(coverage *of, const start_rule *from, guide *way, uint64_t *random);

/* The sentence made a faulty message. An alternative is given up after many. */
void coverage_miss(coverage *of, const guide *way);
void coverage_take(coverage *of, const element *const *choices, size_t count);
void coverage_free(coverage *of);

#endif
