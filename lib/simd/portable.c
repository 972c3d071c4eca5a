/* The kernel for any CPU, and for a line too near the end of its buffer for a vector. Its lexers
 * test for the end before each byte. Its index is the general one in index/lines.c. */
#include "lex/fast.h"

static inline bool has_room(UNUSED const uint8_t *line_end, UNUSED const uint8_t *limit) {
    return true;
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

static inline const uint8_t *match_run(const uint8_t *p, const uint8_t *end,
                                       const byte_class *class, const automaton *content) {
    return match_run_bytewise(p, end, class, content);
}

static inline const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                          uint32_t min, uint32_t max) {
    return match_number_bytewise(lx, p, end, min, max);
}

const fast_readers sipcheck_portable_readers = {read_value, read_entry, screen};
