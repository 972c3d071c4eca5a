/* The types and macros that the generated fast lexers use. Those take valid input of the usual
 * shape only, and never a CR or LF. */
#include "lex/generated.h"

/* Must match gen/lower/automaton.h. */
enum {
    STATE_REJECT,
    STATE_ACCEPT,
    STATE_START,
    NARROW_BITS = 6
};

typedef struct automaton {
    const uint8_t *next[256]; /* By byte, then by state. */
    uint64_t narrow[256];     /* By byte: a part of the same, with the states as shifts. */
} automaton;

static inline const uint8_t *match_number_bytewise(lexer *lx, const uint8_t *p,
                                                   UNUSED const uint8_t *end, uint32_t min,
                                                   uint32_t max) {
    const uint8_t *digits = p;
    while (HAS(1) && *p >= '0' && *p <= '9') {
        p++;
    }
    return p > digits && read_number(lx, digits, p, min, max) ? p : NULL;
}

/* A doubt takes the way of a name that may be repeated, which screening tests for anyway. */
static inline void cast_doubt(lexer *lx) {
    lx->is_name_suspect |= lx->heeds_doubts;
}

static inline bool has_marks(const lexer *lx, uint32_t present, uint32_t absent) {
    return (lx->marks & (present | absent)) == present;
}

static inline void give_hint(lexer *lx, unsigned hint) {
    lx->hints |= UINT64_C(1) << hint;
}

static inline void hint_if_seen(lexer *lx, unsigned hint, unsigned seen) {
    if (UNLIKELY((lx->seen >> seen & 1) != 0)) {
        give_hint(lx, hint);
    }
    lx->seen |= UINT64_C(1) << seen;
}

#define LIST_LEXER(name, value, separator)                                                         \
    LEXER(name) {                                                                                  \
        for (const uint8_t *next = p; next != NULL; next = separator(lx, p, end)) {                \
            p = value(lx, next, end);                                                              \
            if (p == NULL) {                                                                       \
                break;                                                                             \
            }                                                                                      \
        }                                                                                          \
        return p;                                                                                  \
    }

typedef struct leaf_match {
    const uint8_t *end;
} leaf_match;

#define LEAF(name) static inline leaf_match name(const uint8_t *p, UNUSED const uint8_t *end)
#define LEAF_LOCALS                                                                                \
    UNUSED const uint8_t *const start = p;                                                         \
    UNUSED const uint8_t *marker = p;
#define PEEK() (LIKELY(HAS(1)) ? *p : 0xFF)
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
