/* Eight bytes at a time, in plain C. */
#ifndef SIPCHECK_BASE_WORD_H
#define SIPCHECK_BASE_WORD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The first byte is the lowest. */
static inline uint64_t load_word(const void *p) {
    uint64_t word = 0;
    memcpy(&word, p, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* The top bit of each byte that is not from 0 to 9, at least up to the first such byte. */
static inline uint64_t non_digits(uint64_t digits) {
    return ((digits + EACH_BYTE(0x80 - 10)) | digits) & EACH_BYTE(0x80);
}

/* The number that eight bytes from 0 to 9 spell. */
static inline uint32_t digits_value(uint64_t digits) {
    digits = (digits * (10 << 8 | 1)) >> 8 & UINT64_C(0x00FF00FF00FF00FF);
    digits = (digits * (100 << 16 | 1)) >> 16 & UINT64_C(0x0000FFFF0000FFFF);
    return (uint32_t)((digits * (UINT64_C(10000) << 32 | 1)) >> 32);
}

/* memcmp() == 0 for 2 to 10 bytes, with no branch on the size: five overlapping pairs. */
static inline bool same_short_bytes(const char *a, const char *b, size_t size) {
    unsigned difference = 0;
#pragma GCC unroll 5
    for (size_t i = 0; i < 5; i++) {
        const size_t offset = i * (size - 2) / 4;
        uint16_t pairs[2];
        memcpy(&pairs[0], a + offset, 2);
        memcpy(&pairs[1], b + offset, 2);
        difference |= (unsigned)(pairs[0] ^ pairs[1]);
    }
    return difference == 0;
}

#endif
