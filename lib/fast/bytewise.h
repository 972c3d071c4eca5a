/* The steps of the portable kernel's lexers, which test for the end before each byte. simd/runs.h
 * has the same functions for the vector kernels. `limit` is the end of the buffer. */
#include "fast/vocabulary.h"
#include "index/index.h"

/* Whether the kernel can lex a head. `message` may be NULL. */
static inline bool takes_head(UNUSED const sipcheck_message *message) {
    return true;
}

/* Whether it can lex a line of such a head that ends at `line_end`. */
static inline bool takes_line(UNUSED const uint8_t *line_end, UNUSED const uint8_t *limit) {
    return true;
}

/* How many lines of such a head, from the first on, are headers that it can lex. */
static inline size_t lines_taken(const sipcheck_message *message) {
    size_t count = 0;
    while (count < message->header_count &&
           message->internal.slots[count].internal.id != SLOT_NOT_A_HEADER) {
        count++;
    }
    return count;
}

/* Whether it can lex any other text. */
static inline bool takes_text(UNUSED sipcheck_text text, UNUSED const uint8_t *limit) {
    return true;
}

/* Readies `lx` for the lines of a head that it takes. */
static inline void enter_head(UNUSED lexer *lx, UNUSED const sipcheck_message *message) {
}

/* What its lexers take as `end` for a text that ends there. */
static inline const uint8_t *lexer_end(const uint8_t *end, UNUSED const uint8_t *limit) {
    return end;
}

/* Skips the bytes of an ASCII class. */
static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                      const byte_class *class) {
    while (p < end && class->has[*p]) {
        p++;
    }
    return p;
}

/* The same if the automaton accepts them, else NULL. */
static const uint8_t *match_run(const uint8_t *p, const uint8_t *end, const byte_class *class,
                                const automaton *content) {
    size_t state = STATE_START;
    for (; p < end && class->has[*p]; p++) {
        state = content->next[*p][state];
    }
    return content->next['\n'][state] == STATE_ACCEPT ? p : NULL;
}

/* The same two in a message's head, for a class with all plain bytes (simd/breaks.h). */
static inline const uint8_t *skip_plain_run(UNUSED const lexer *lx, const uint8_t *p,
                                            const uint8_t *end, const byte_class *class) {
    return skip_run(p, end, class);
}

static inline const uint8_t *match_plain_run(UNUSED const lexer *lx, const uint8_t *p,
                                             const uint8_t *end, const byte_class *class,
                                             const automaton *content) {
    return match_run(p, end, class, content);
}

/* Skips digits whose value is in the range, else returns NULL. `is_stored` asks for `number`. */
static inline const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                          uint32_t min, uint32_t max, UNUSED bool is_stored) {
    return match_number_bytewise(lx, p, end, min, max);
}
