/* The careful lexers: the whole grammar, with a trace. They decide what is valid. */
#include "base/hints.h"
#include "lex/generated.h"
#include "lex/trace.h"

typedef struct leaf_match {
    const uint8_t *end;
    const uint8_t *seen; /* The last byte that was looked at. */
} leaf_match;

#define LEAF(name) static leaf_match name(const uint8_t *p, const uint8_t *end)
#define LEAF_LOCALS                                                                                \
    UNUSED const uint8_t *const start = p;                                                         \
    UNUSED const uint8_t *marker = p;                                                              \
    const uint8_t *seen = p;
#define PEEK() (seen = p, p < end ? *p : 0xFF)
#define MATCHED ((leaf_match){p, seen})
#define MATCHED_NO_BYTES ((leaf_match){start, seen})
#define NO_MATCH ((leaf_match){NULL, seen})

typedef struct checkpoint {
    const uint8_t *cursor;
    size_t deviation_count;
} checkpoint;

static checkpoint checkpoint_at(const lexer *lx, const uint8_t *p) {
    return (checkpoint){p, lx->trace->deviation_count};
}

static const uint8_t *back_to(lexer *lx, checkpoint before) {
    lx->trace->deviation_count = before.deviation_count;
    return before.cursor;
}

static void trace_expected(lexer *lx, const uint8_t *at, const char *expected) {
    sipcheck_trace_expected(lx->trace, at, expected);
}

static void trace_range(lexer *lx, const uint8_t *digits, const uint8_t *end, uint32_t min,
                        uint32_t max) {
    sipcheck_trace_range(lx->trace, span(digits, end), min, max);
}

static void trace_deviation(lexer *lx, const grammar_site *site, const uint8_t *start,
                            const uint8_t *end) {
    sipcheck_trace_deviation(lx->trace, site, span(start, end));
}

/* Runs a re2c lexer and returns its match's end, or NULL. With `to_end` it must match all.
 * `expected` describes all that it matches if `is_whole`, and else how that starts. */
NOINLINE static const uint8_t *trace_leaf(lexer *lx,
                                          leaf_match (*leaf)(const uint8_t *, const uint8_t *),
                                          const uint8_t *p, const uint8_t *end,
                                          const char *expected, bool is_whole, bool to_end) {
    const leaf_match match = leaf(p, end);
    const bool failed = match.end == NULL || (to_end && match.end != end);
    if (lx->trace->muted > 0) {
        return failed ? NULL : match.end;
    }
    const uint8_t *at = match.end != NULL && match.end > match.seen ? match.end : match.seen;
    if (failed && at == p) {
        sipcheck_trace_expected(lx->trace, at, expected);
    } else if (failed || at > match.end) {
        sipcheck_trace_inside(lx->trace, p, at, is_whole ? expected : NULL);
    } else if (match.seen == match.end && match.end > p) {
        sipcheck_trace_stop(lx->trace, at);
    }
    return failed ? NULL : match.end;
}

/* For `when`. Each element of a list may ask, so it looks only so far, and in doubt says yes. */
static bool may_be_ahead(leaf_match (*leaf)(const uint8_t *, const uint8_t *), const uint8_t *p,
                         const uint8_t *end) {
    enum {
        MAX_LOOKAHEAD = 256
    };
    const uint8_t *horizon = end - p > MAX_LOOKAHEAD ? p + MAX_LOOKAHEAD : end;
    const leaf_match match = leaf(p, horizon);
    return match.end != NULL || (horizon != end && match.seen >= horizon);
}

static bool too_deep(lexer *lx, const uint8_t *at) {
    if (lx->trace->depth >= lx->trace->max_depth) {
        lx->trace->too_deep = at;
    }
    return lx->trace->too_deep != NULL;
}

#include "careful.inc"

const lexer_set sipcheck_careful_lexers = {HEADER_LEXERS, ENTRY_LEXERS};
