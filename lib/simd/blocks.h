/* The index's operations on a block of 64 bytes, for a kernel whose vectors are narrower. */
#include "lex/byte_class.h"

#include <stdbool.h>

typedef window block_faults;

static inline uint64_t block_equal(const uint8_t *p, char byte) {
    return window_equal(window_load(p), byte) |
           (uint64_t)window_equal(window_load(p + WINDOW), byte) << WINDOW;
}

static inline uint64_t block_outside(const uint8_t *p, const uint8_t rows[WINDOW]) {
    return window_outside(window_load(p), rows) |
           (uint64_t)window_outside(window_load(p + WINDOW), rows) << WINDOW;
}

/* All ones in each byte of the window at `p` that is `byte`. */
static inline window marks(const uint8_t *p, char byte) {
    return window_marks(window_load(p), byte);
}

/* Whether an LF of the block stands two bytes after another. */
static inline bool has_empty_line(const uint8_t *p) {
    return window_any(window_or(window_and(marks(p, '\n'), marks(p - 2, '\n')),
                                window_and(marks(p + WINDOW, '\n'), marks(p + WINDOW - 2, '\n'))));
}

static inline block_faults no_faults(void) {
    return (window){0};
}

/* Notes each LF of the block with no CR before it, and each other byte with one. */
static inline block_faults add_unpaired(block_faults faults, const uint8_t *p) {
    return window_or(faults,
                     window_or(window_xor(marks(p, '\n'), marks(p - 1, '\r')),
                               window_xor(marks(p + WINDOW, '\n'), marks(p + WINDOW - 1, '\r'))));
}

static inline bool has_faults(block_faults faults) {
    return window_any(faults);
}

/* Stores `base` plus the place of each bit, and returns where those end. It may store up to 64 in
 * all: few blocks have more than four lines, so four are stored without asking whether they are
 * there. */
static inline uint32_t *store_places(uint32_t *out, uint64_t bits, uint32_t base) {
    uint32_t *const end = out + __builtin_popcountll(bits);
    do {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            *out++ = base + (uint32_t)lowest_bit(bits);
            bits &= bits - 1;
        }
    } while (bits != 0);
    return end;
}
