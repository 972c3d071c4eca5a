/* The fast lexers of the vector kernels. A kernel includes this file once, after it has defined the
 * operations that avx2.h has.
 *
 * These lexers never test for the end of their text. They run only on a line whose CR or LF is in
 * the buffer with LINE_SLACK bytes after it, and no fast lexer steps over either byte. Their `end`
 * is instead the last place from which a window may be loaded. */
#define HAS(size) true

#include "base/word.h"
#include "lex/fast.h"

enum {
    /* The widest load that is made without a test. */
    LINE_SLACK = 8
};

static inline bool has_room(const uint8_t *line_end, const uint8_t *limit) {
    return limit - line_end >= LINE_SLACK && (*line_end == '\r' || *line_end == '\n');
}

static inline const uint8_t *lexer_end(UNUSED const uint8_t *end, const uint8_t *limit) {
    /* In a short buffer this lies before the start, so it is only ever compared. */
    return (const uint8_t *)((uintptr_t)limit - WINDOW); // NOLINT(performance-no-int-to-ptr)
}

static inline bool window_fits(const uint8_t *p, const uint8_t *end) {
    return LIKELY((uintptr_t)p <= (uintptr_t)end);
}

static ALWAYS_INLINE const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                             const byte_class *class) {
    for (; window_fits(p, end); p += WINDOW) {
        const uint32_t outside = window_outside(window_load(p), class->rows);
        if (LIKELY(outside != 0)) {
            return p + lowest_bit(outside);
        }
    }
    while (class->has[*p]) {
        p++;
    }
    return p;
}

static ALWAYS_INLINE size_t walk_eight(const uint8_t *p, const automaton *content, size_t state) {
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        state = content->next[p[i]][state];
    }
    return state;
}

/* The automaton comes to rest at the first byte outside the run, so it may walk on past it. An
 * IPv4 address is always over after 16 steps. */
static ALWAYS_INLINE const uint8_t *match_run(const uint8_t *p, const uint8_t *end,
                                              const byte_class *class, const automaton *content) {
    if (!window_fits(p, end)) {
        return match_run_bytewise(p, end, class, content);
    }
    const uint8_t *stop = skip_run(p, end, class);
    size_t state = walk_eight(p + 8, content, walk_eight(p, content, STATE_START));
    for (p += 16; p <= stop; p += 8) {
        state = walk_eight(p, content, state);
    }
    return LIKELY(state == STATE_ACCEPT) ? stop : NULL;
}

/* Up to seven digits at once. */
static ALWAYS_INLINE const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                                 uint32_t min, uint32_t max) {
    const uint64_t digits = load_word(p) ^ EACH_BYTE('0');
    const uint64_t others = non_digits(digits);
    if (UNLIKELY(others == 0 || (others & 0x80) != 0)) {
        return match_number_bytewise(lx, p, end, min, max);
    }
    const unsigned bits = (unsigned)__builtin_ctzll(others) - 7;
    const uint32_t value = lx->number = digits_value(digits << (64 - bits));
    return LIKELY(value >= min && value <= max) ? p + bits / 8 : NULL;
}
