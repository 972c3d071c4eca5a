/* The kernel for x86-64 with AVX2 and BMI2. The build gives this file alone those flags. */
#include "simd/byte_class.h"
#include "simd/kernel.h"

#ifdef __x86_64__

#include <immintrin.h>

typedef __m256i window;

static inline window window_load(const uint8_t *p) {
    return _mm256_loadu_si256((const __m256i *)p);
}

static inline uint32_t window_bits(__m256i compared) {
    return (uint32_t)_mm256_movemask_epi8(compared);
}

static inline uint32_t window_outside(window bytes, const uint8_t rows[16]) {
    const __m256i table = _mm256_broadcastsi128_si256(_mm_load_si128((const __m128i *)rows));
    const __m256i row_bits = _mm256_set1_epi64x((long long)UINT64_C(0x8040201008040201));
    /* A shuffle gives 0 for a byte from 0x80 up, so that is outside every class. */
    const __m256i column = _mm256_shuffle_epi8(table, bytes);
    const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(0x0F));
    const __m256i member = _mm256_and_si256(column, _mm256_shuffle_epi8(row_bits, high));
    return window_bits(_mm256_cmpeq_epi8(member, _mm256_setzero_si256()));
}

static inline uint32_t window_same_lower(window bytes, window lower_case) {
    return window_bits(
        _mm256_cmpeq_epi8(_mm256_or_si256(bytes, _mm256_set1_epi8(0x20)), lower_case));
}

static inline uint64_t block_equal(const uint8_t *p, char byte) {
    const __m256i wanted = _mm256_set1_epi8(byte);
    return window_bits(_mm256_cmpeq_epi8(window_load(p), wanted)) |
           (uint64_t)window_bits(_mm256_cmpeq_epi8(window_load(p + 32), wanted)) << 32;
}

#include "simd/vector.h"

const sipcheck_kernel sipcheck_kernel_avx2 = {
    SIPCHECK_KERNEL_AVX2, "avx2", index_lines, {HEADER_LEXERS, ENTRY_LEXERS}};

#endif
