/* What the careful lexers leave behind: the deviations that they read, and the furthest place at
 * which anything failed, which is where a value that does not match is at fault. */
#ifndef SIPCHECK_LEX_TRACE_H
#define SIPCHECK_LEX_TRACE_H

#include "base/zero.h"
#include "lex/lexer.h"

enum {
    MAX_EXPECTED = 8,
    /* Of one value. Each rule counts once. */
    MAX_DEVIATIONS = 16
};

typedef struct trace_context {
    const grammar_site *part;
    sipcheck_text name; /* Of the known parameter being read. */
} trace_context;

typedef enum failure_kind {
    FAILURE_EXPECTED, /* None of `expected` starts here. */
    FAILURE_INSIDE,   /* The text from `start` began as `expected[0]`, if that is set. */
    FAILURE_RANGE     /* The digits from `start` are not from `min` to `max`. */
} failure_kind;

typedef struct lex_failure {
    const uint8_t *at; /* NULL if nothing has failed. */
    failure_kind kind;
    const uint8_t *start;
    uint32_t min, max;
    /* Of the first and of the last thing that stopped here: as a rule, innermost and outermost. */
    trace_context first, last;
    const char *expected[MAX_EXPECTED]; /* Each may hold several, with '\n' between them. */
    size_t expected_count;
} lex_failure;

typedef struct lex_deviation {
    const grammar_site *site;
    sipcheck_text text;
} lex_deviation;

typedef struct lex_trace {
    trace_context context;
    unsigned muted; /* Inside a deviant form, whose failures say nothing about the standard. */
    unsigned depth, max_depth;
    lex_failure failure;
    const uint8_t *too_deep;
    const lex_deviation *refused;
    const uint8_t *empty_element;
    sipcheck_text repeated_param, repeated_uri_param;
    size_t deviation_count;
    lex_deviation deviations[MAX_DEVIATIONS];
} lex_trace;

static inline void trace_init(lex_trace *trace, unsigned max_depth) {
    zero_bytes(trace, offsetof(lex_trace, deviations));
    trace->max_depth = max_depth;
}

/* For a reader that will not ask where the text failed. */
static inline void trace_init_muted(lex_trace *trace, unsigned max_depth) {
    trace_init(trace, max_depth);
    trace->muted = 1;
}

static inline bool trace_is_deviant(const lex_trace *trace) {
    return trace->deviation_count > 0 || trace->empty_element != NULL ||
           trace->repeated_param.data != NULL || trace->repeated_uri_param.data != NULL;
}

/* Something matched, and could not go on at `at`. */
void sipcheck_trace_stop(lex_trace *trace, const uint8_t *at);
/* `expected`, which may be NULL, does not start at `at`. */
void sipcheck_trace_expected(lex_trace *trace, const uint8_t *at, const char *expected);
void sipcheck_trace_inside(lex_trace *trace, const uint8_t *start, const uint8_t *at,
                           const char *expected);
void sipcheck_trace_range(lex_trace *trace, sipcheck_text digits, uint32_t min, uint32_t max);
void sipcheck_trace_deviation(lex_trace *trace, const grammar_site *site, sipcheck_text text);

#endif
