/* The fast lexers: valid input of the usual shape only, and never a CR or LF. Each kernel includes
 * this file once, and defines the functions that it and fast_readers.h declare. */
#include "lex/generated.h"

/* Must match gen/automaton.h. */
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

/* Skips the bytes of an ASCII class. */
static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                      const byte_class *class);
/* The same if the automaton accepts them, else NULL. */
static const uint8_t *match_run(const uint8_t *p, const uint8_t *end, const byte_class *class,
                                const automaton *content);
/* The same two in a message's head, for a class with all plain bytes (simd/breaks.h). */
static inline const uint8_t *skip_plain_run(const lexer *lx, const uint8_t *p, const uint8_t *end,
                                            const byte_class *class);
static inline const uint8_t *match_plain_run(const lexer *lx, const uint8_t *p, const uint8_t *end,
                                             const byte_class *class, const automaton *content);
/* Skips digits whose value is in the range, else returns NULL. With `is_stored` it sets `number`.
 */
static inline const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                          uint32_t min, uint32_t max, bool is_stored);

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
#include "lex/screen.h"

#define FAST_READERS                                                                               \
    { read_value, read_first_value, read_request_uri, read_entry, screen }
