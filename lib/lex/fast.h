/* The fast lexers: valid input of the usual shape only, and never a CR or LF. Each kernel includes
 * this file once, and defines the functions that it and fast_readers.h declare. */
#include "lex/generated.h"

/* Must match gen/automaton.h. */
enum {
    STATE_ACCEPT = 1,
    STATE_START = 2
};

typedef struct automaton {
    const uint8_t *next[256]; /* By byte, then by state. */
} automaton;

/* Skips the bytes of an ASCII class. */
static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                      const byte_class *class);
/* The same if the automaton accepts them, else NULL. */
static inline const uint8_t *match_run(const uint8_t *p, const uint8_t *end,
                                       const byte_class *class, const automaton *content);
/* Skips digits and stores their value if it is in the range, else returns NULL. */
static inline const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                          uint32_t min, uint32_t max);

static inline const uint8_t *match_run_bytewise(const uint8_t *p, UNUSED const uint8_t *end,
                                                const byte_class *class, const automaton *content) {
    size_t state = STATE_START;
    for (; HAS(1) && class->has[*p]; p++) {
        state = content->next[*p][state];
    }
    return content->next['\n'][state] == STATE_ACCEPT ? p : NULL;
}

static inline const uint8_t *match_number_bytewise(lexer *lx, const uint8_t *p,
                                                   UNUSED const uint8_t *end, uint32_t min,
                                                   uint32_t max) {
    const uint8_t *digits = p;
    while (HAS(1) && *p >= '0' && *p <= '9') {
        p++;
    }
    return p > digits && read_number(lx, digits, p, min, max) ? p : NULL;
}

#define LIST_LEXER(name, value, separator)                                                         \
    LEXER(name) {                                                                                  \
        for (const uint8_t *next = p; next != NULL; next = separator(lx, p, end)) {                \
            lexer_restart(lx);                                                                     \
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

#include "fast.inc"
#include "lex/fast_readers.h"
