/* The kernel for any CPU, and for what a vector kernel does not take. Its lexers test for the end
 * before each byte. Its index is the general one in index/. */
#include "lex/fast.h"

static inline bool takes_head(UNUSED const sipcheck_message *message) {
    return true;
}

static inline bool takes_line(UNUSED const uint8_t *line_end, UNUSED const uint8_t *limit) {
    return true;
}

static inline size_t lines_taken(const sipcheck_message *message) {
    size_t count = 0;
    while (count < message->header_count &&
           message->internal.slots[count].internal.id != SLOT_NOT_A_HEADER) {
        count++;
    }
    return count;
}

static inline bool takes_text(UNUSED sipcheck_text text, UNUSED const uint8_t *limit) {
    return true;
}

static inline void enter_head(UNUSED lexer *lx, UNUSED const sipcheck_message *message) {
}

static inline const uint8_t *lexer_end(const uint8_t *end, UNUSED const uint8_t *limit) {
    return end;
}

static inline const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                      const byte_class *class) {
    while (p < end && class->has[*p]) {
        p++;
    }
    return p;
}

static const uint8_t *match_run(const uint8_t *p, const uint8_t *end, const byte_class *class,
                                const automaton *content) {
    size_t state = STATE_START;
    for (; p < end && class->has[*p]; p++) {
        state = content->next[*p][state];
    }
    return content->next['\n'][state] == STATE_ACCEPT ? p : NULL;
}

static inline const uint8_t *skip_plain_run(UNUSED const lexer *lx, const uint8_t *p,
                                            const uint8_t *end, const byte_class *class) {
    return skip_run(p, end, class);
}

static inline const uint8_t *match_plain_run(UNUSED const lexer *lx, const uint8_t *p,
                                             const uint8_t *end, const byte_class *class,
                                             const automaton *content) {
    return match_run(p, end, class, content);
}

static inline const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                          uint32_t min, uint32_t max, UNUSED bool is_stored) {
    return match_number_bytewise(lx, p, end, min, max);
}

const fast_readers sipcheck_portable_readers = FAST_READERS;
