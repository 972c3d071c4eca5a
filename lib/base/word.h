/* Eight bytes at a time, in plain C. */
#ifndef SIPCHECK_BASE_WORD_H
#define SIPCHECK_BASE_WORD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The first byte is the lowest. */
static inline uint64_t load_word(const void *p) {
    uint64_t word = 0;
    memcpy(&word, p, sizeof word);
    return IS_BIG_ENDIAN ? __builtin_bswap64(word) : word;
}

/* The same for 2 or 4 bytes. */
static inline uint32_t load_pair(const void *p) {
    uint16_t pair = 0;
    memcpy(&pair, p, sizeof pair);
    return IS_BIG_ENDIAN ? __builtin_bswap16(pair) : pair;
}

static inline uint32_t load_quad(const void *p) {
    uint32_t quad = 0;
    memcpy(&quad, p, sizeof quad);
    return IS_BIG_ENDIAN ? __builtin_bswap32(quad) : quad;
}

/* The same for 1 to 8 bytes, as two loads that may overlap. */
static inline uint64_t load_bytes(const uint8_t *p, size_t size) {
    if (size >= 4) {
        return size == 8 ? load_word(p)
                         : load_quad(p) | (uint64_t)load_quad(p + size - 4) << 8 * (size - 4);
    }
    return size == 1 ? *p : load_pair(p) | load_pair(p + size - 2) << 8 * (size - 2);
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

#endif
