/* The fast lexers: valid input of the usual shape only. Each kernel includes this file once, after
 * it has defined skip_run. */
#include "lex/generated.h"

typedef struct leaf_match {
    const uint8_t *end;
} leaf_match;

#define LEAF(name) static inline leaf_match name(const uint8_t *p, const uint8_t *end)
#define LEAF_LOCALS                                                                                \
    UNUSED const uint8_t *const start = p;                                                         \
    UNUSED const uint8_t *marker = p;
#define PEEK() (__builtin_expect(p < end, 1) ? *p : 0xFF)
#define MATCHED ((leaf_match){p})
#define MATCHED_NO_BYTES ((leaf_match){start})
#define NO_MATCH ((leaf_match){NULL})

typedef struct checkpoint {
    const uint8_t *cursor;
} checkpoint;

static inline checkpoint checkpoint_at(UNUSED const lexer *lx, const uint8_t *p) {
    return (checkpoint){p};
}

static inline const uint8_t *back_to(UNUSED const lexer *lx, checkpoint before) {
    return before.cursor;
}

#include "fast.inc"
