#include "lex/trace.h"

/* Whether an event at `at` counts. A range fault outranks the rest at its place. */
static bool reaches(lex_trace *trace, const uint8_t *at) {
    lex_failure *failure = &trace->failure;
    if (trace->muted > 0 || (failure->at != NULL && at < failure->at)) {
        return false;
    }
    if (at != failure->at) {
        failure->at = at;
        failure->kind = FAILURE_EXPECTED;
        failure->expected_count = 0;
        failure->first = failure->last = trace->context;
    }
    return failure->kind != FAILURE_RANGE;
}

static void fail_as(lex_trace *trace, failure_kind kind, const char *expected) {
    lex_failure *failure = &trace->failure;
    if (kind != FAILURE_EXPECTED || failure->kind != FAILURE_EXPECTED) {
        failure->expected_count = 0;
    }
    failure->kind = kind;
    failure->last = trace->context;
    if (expected != NULL && failure->expected_count < MAX_EXPECTED) {
        failure->expected[failure->expected_count++] = expected;
    }
}

void sipcheck_trace_stop(lex_trace *trace, const uint8_t *at) {
    reaches(trace, at);
}

void sipcheck_trace_expected(lex_trace *trace, const uint8_t *at, const char *expected) {
    if (reaches(trace, at)) {
        fail_as(trace, FAILURE_EXPECTED, expected);
    }
}

void sipcheck_trace_inside(lex_trace *trace, const uint8_t *start, const uint8_t *at,
                           const char *expected) {
    if (reaches(trace, at)) {
        fail_as(trace, FAILURE_INSIDE, expected);
        trace->failure.start = start;
    }
}

void sipcheck_trace_range(lex_trace *trace, sipcheck_text digits, uint32_t min, uint32_t max) {
    if (reaches(trace, bytes_of(digits.data) + digits.size)) {
        fail_as(trace, FAILURE_RANGE, NULL);
        trace->failure.start = bytes_of(digits.data);
        trace->failure.min = min;
        trace->failure.max = max;
    }
}

void sipcheck_trace_deviation(lex_trace *trace, const grammar_site *site, sipcheck_text text) {
    for (size_t i = 0; i < trace->deviation_count; i++) {
        if (trace->deviations[i].site->rule == site->rule) {
            return;
        }
    }
    if (trace->deviation_count < MAX_DEVIATIONS) {
        trace->deviations[trace->deviation_count++] = (lex_deviation){site, text};
    }
}
