/* The vector operations of x86-64 with AVX2 and BMI2. The build gives those flags only to the files
 * that include this. Each result has a bit for each byte, the first byte lowest. */
#ifndef SIPCHECK_SIMD_AVX2_H
#define SIPCHECK_SIMD_AVX2_H

#include <immintrin.h>
#include <stdbool.h>
#include <stdint.h>

typedef __m256i window;

static inline window window_load(const uint8_t *p) {
    return _mm256_loadu_si256((const __m256i *)p);
}

static inline uint32_t window_bits(__m256i compared) {
    return (uint32_t)_mm256_movemask_epi8(compared);
}

static inline window window_marks(window bytes, char byte) {
    return _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte));
}

static inline window window_and(window a, window b) {
    return _mm256_and_si256(a, b);
}

static inline window window_or(window a, window b) {
    return _mm256_or_si256(a, b);
}

static inline window window_xor(window a, window b) {
    return _mm256_xor_si256(a, b);
}

static inline bool window_any(window marks) {
    return window_bits(marks) != 0;
}

static inline uint32_t window_equal(window bytes, char byte) {
    return window_bits(window_marks(bytes, byte));
}

static inline uint32_t window_same(window bytes, window case_bits, window lower_case) {
    return window_bits(_mm256_cmpeq_epi8(_mm256_or_si256(bytes, case_bits), lower_case));
}

#define FOUR_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define AVX2_CONSTANTS                                                                             \
    {                                                                                              \
        {FOUR_TIMES(15, 15, 15, 15, 15, 15, 15, 15)}, {                                            \
            FOUR_TIMES(1, 2, 4, 8, 16, 32, 64, 128)                                                \
        }                                                                                          \
    }

/* A shuffle gives 0 for a byte from 0x80 up, so that is outside every class. */
static inline uint32_t window_outside(window bytes, const uint8_t rows[32]) {
    /* gcc 12 builds a vector constant from a register at each use, unless it is only data. */
    extern const __attribute__((visibility("hidden"))) uint8_t sipcheck_avx2_constants[2][32];
    const __m256i low_nibbles = window_load(sipcheck_avx2_constants[0]);
    const __m256i row_bits = window_load(sipcheck_avx2_constants[1]);
    const __m256i column = _mm256_shuffle_epi8(window_load(rows), bytes);
    const __m256i row = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), low_nibbles);
    const __m256i member = _mm256_and_si256(column, _mm256_shuffle_epi8(row_bits, row));
    return window_bits(_mm256_cmpeq_epi8(member, _mm256_setzero_si256()));
}

/* By the low six bits of `count`. gcc 12 would load the word with an instruction of its own. */
static inline uint64_t shifted_right(const uint64_t *word, uint64_t count) {
    uint64_t result = 0;
    __asm__("shrx %2, %1, %0" : "=r"(result) : "m"(*word), "r"(count));
    return result;
}

/* 64 for no bits. */
static inline uint64_t lowest_bit(uint64_t bits) {
    return _tzcnt_u64(bits);
}

#endif
