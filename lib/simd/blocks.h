/* The index's operations on a block of 64 bytes, for a kernel whose vectors are narrower. */
#include "simd/byte_class.h"

static inline uint64_t block_equal(const uint8_t *p, char byte) {
    return window_equal(window_load(p), byte) |
           (uint64_t)window_equal(window_load(p + WINDOW), byte) << WINDOW;
}

/* Stores `base` plus the place of each bit, and may store up to 64 in all. Few blocks have more
 * than four lines, so four are stored without asking whether they are there. */
static inline void store_places(uint32_t *out, uint64_t bits, uint32_t base) {
    do {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) {
            *out++ = base + (uint32_t)lowest_bit(bits);
            bits &= bits - 1;
        }
    } while (bits != 0);
}
