/* The steps of a vector kernel's lexers. fast/bytewise.h has the same functions, and says what each
 * does.
 *
 * These lexers never test for the end of their text. They run only on a line whose CR or LF is in
 * the buffer with LINE_SLACK bytes after it, and no fast lexer steps over either byte. Their `end`
 * is instead the last place from which a window may be loaded. */
#define HAS(size) true
#define LOAD(p, size) ((size) <= 4 ? load_quad(p) : load_word(p))

#include "base/word.h"
#include "fast/vocabulary.h"
#include "simd/breaks.h"

enum {
    /* The widest load that is made without a test. */
    LINE_SLACK = 8
};

static inline bool takes_head(const sipcheck_message *message) {
    return is_marked(message);
}

/* A value with blanks after it is left, as its CR is further on. */
static inline bool takes_line(const uint8_t *line_end, const uint8_t *limit) {
    return limit - line_end >= LINE_SLACK && *line_end == '\r';
}

/* A line before the last has its slack in that and the empty one, with their CRLFs. */
static inline size_t lines_taken(const sipcheck_message *message) {
    const size_t last_line_end = message->internal.headers_end - 2;
    return message->header_count - (message->internal.input_size - last_line_end < LINE_SLACK);
}

static inline bool takes_text(sipcheck_text text, const uint8_t *limit) {
    const uint8_t *end = bytes_of(text_end(text));
    return limit - bytes_of(text.data) >= WINDOW && limit - end >= LINE_SLACK &&
           (*end == '\r' || *end == '\n');
}

static inline void enter_head(lexer *lx, const sipcheck_message *message) {
    lx->breaks = breaks_of(message);
}

static inline const uint8_t *lexer_end(UNUSED const uint8_t *end, const uint8_t *limit) {
    return limit - WINDOW;
}

static inline bool window_fits(const uint8_t *p, const uint8_t *end) {
    return LIKELY(p <= end);
}

/* Written out at each run, all but its first step would crowd the instruction cache. */
NOINLINE static const uint8_t *skip_long_run(const uint8_t *p, const uint8_t *end,
                                             const byte_class *class) {
    for (; window_fits(p, end); p += WINDOW) {
        const uint32_t outside = window_outside(window_load(p), class->rows);
        if (LIKELY(outside != 0)) {
            return p + lowest_bit(outside);
        }
    }
    return p + lowest_bit(window_outside(window_load(end), class->rows) >> (p - end));
}

static ALWAYS_INLINE const uint8_t *skip_run(const uint8_t *p, const uint8_t *end,
                                             const byte_class *class) {
    if (window_fits(p, end)) {
        const uint32_t outside = window_outside(window_load(p), class->rows);
        if (LIKELY(outside != 0)) {
            return p + lowest_bit(outside);
        }
        p += WINDOW;
    }
    return skip_long_run(p, end, class);
}

/* The CPU goes on from `stop` while it still works out `is_match`. */
static ALWAYS_INLINE const uint8_t *end_if(bool is_match, const uint8_t *stop) {
    if (UNLIKELY(!is_match)) {
        KEEP_BRANCH();
        return NULL;
    }
    return stop;
}

/* Only the low six bits of a narrow state count. */
static ALWAYS_INLINE uint64_t step(uint64_t state, uint8_t byte, const automaton *content,
                                   bool is_narrow) {
    return is_narrow ? shifted_right(&content->narrow[byte], state) : content->next[byte][state];
}

static ALWAYS_INLINE uint64_t take_steps(uint64_t state, const uint8_t *p, size_t count,
                                         const automaton *content, bool is_narrow) {
#pragma GCC unroll 24
    for (size_t i = 0; i < count; i++) {
        state = step(state, p[i], content, is_narrow);
        /* Else gcc loads all the bytes first, and runs out of registers. */
        __asm__ volatile("" : "+r"(state));
    }
    return state;
}

/* The automaton comes to rest at `stop`, so it may walk on past it. It takes the first steps
 * without asking whether they are needed: an IPv4 address is over after 16, and most names
 * after 24. */
static ALWAYS_INLINE uint64_t walk_from(uint64_t state, const uint8_t *p, const uint8_t *stop,
                                        const uint8_t *end, const automaton *content,
                                        bool is_narrow) {
    const size_t first_steps = is_narrow ? 24 : 16;
    if (LIKELY(p <= end + (WINDOW - first_steps))) {
        state = take_steps(state, p, first_steps, content, is_narrow);
        p += first_steps;
    }
    for (; p <= stop; p += LINE_SLACK) {
        state = take_steps(state, p, LINE_SLACK, content, is_narrow);
    }
    return state;
}

/* A narrow step takes one cycle, and a look-up five. */
NOINLINE static const uint8_t *walk(const uint8_t *p, const uint8_t *stop, const uint8_t *end,
                                    const automaton *content) {
    const uint64_t start = (uint64_t)STATE_START * NARROW_BITS;
    if (step(start, *p, content, true) % 64 != STATE_REJECT) {
        return end_if(walk_from(start, p, stop, end, content, true) % 64 ==
                          (uint64_t)STATE_ACCEPT * NARROW_BITS,
                      stop);
    }
    return end_if(walk_from(STATE_START, p, stop, end, content, false) == STATE_ACCEPT, stop);
}

static const uint8_t *match_run(const uint8_t *p, const uint8_t *end, const byte_class *class,
                                const automaton *content) {
    return walk(p, skip_run(p, end, class), end, content);
}

/* The first break from `p` on, or an earlier byte if that is far off. */
static ALWAYS_INLINE const uint8_t *next_break(break_map breaks, const uint8_t *p) {
    const size_t bit = (uintptr_t)p - breaks.origin;
    const uint64_t word = load_word(breaks.bits + bit / 8);
    return p + lowest_bit(word >> bit % 8 | UINT64_C(1) << BREAKS_IN_WORD);
}

static ALWAYS_INLINE const uint8_t *skip_plain_run(const lexer *lx, const uint8_t *p,
                                                   const uint8_t *end, const byte_class *class) {
    p = next_break(lx->breaks, p);
    return UNLIKELY(class->has[*p]) ? skip_long_run(p, end, class) : p;
}

static ALWAYS_INLINE const uint8_t *match_plain_run(const lexer *lx, const uint8_t *p,
                                                    const uint8_t *end, const byte_class *class,
                                                    const automaton *content) {
    return walk(p, skip_plain_run(lx, p, end, class), end, content);
}

/* A number below 10^8 with a digit to a byte, the last one lowest. These compare as numbers do. */
static ALWAYS_INLINE uint64_t spelling_of(uint32_t number) {
    uint64_t digits = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) {
        digits |= (uint64_t)(number % 10) << 8 * i;
        number /= 10;
    }
    return number == 0 ? digits : UINT64_MAX;
}

/* Takes up to 15 digits. */
NOINLINE static const uint8_t *match_long_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                                 uint32_t min, uint32_t max) {
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    const uint64_t high = load_word(p) ^ EACH_BYTE('0');
    if (non_digits(high) != 0) {
        return NULL;
    }
    const uint64_t low = load_word(p + 8) ^ EACH_BYTE('0');
    if (non_digits(low) == 0) {
        return match_number_bytewise(lx, p, end, min, max);
    }
    const size_t count = (size_t)__builtin_ctzll(non_digits(low)) / 8;
    const uint64_t value =
        (uint64_t)digits_value(high) * powers[count] + digits_value(low << 8 << (56 - 8 * count));
    lx->number = (uint32_t)value;
    return end_if(value >= min && value <= max, p + 8 + count);
}

static ALWAYS_INLINE const uint8_t *match_number(lexer *lx, const uint8_t *p, const uint8_t *end,
                                                 uint32_t min, uint32_t max, bool is_stored) {
    const uint64_t bytes = load_word(p) ^ EACH_BYTE('0');
    const uint64_t others = non_digits(bytes);
    if (UNLIKELY(others == 0 || (others & 0x80) != 0)) {
        return match_long_number(lx, p, end, min, max);
    }
    const size_t bits = lowest_bit(others) - 7;
    const uint64_t digits = bytes << (64 - bits);
    if (is_stored) {
        const uint32_t value = lx->number = digits_value(digits);
        return end_if(value >= min && value <= max, p + bits / 8);
    }
    const uint64_t spelling = __builtin_bswap64(digits);
    return end_if(spelling >= spelling_of(min) && spelling <= spelling_of(max), p + bits / 8);
}
