/* The index with AVX-512 VBMI2, which compares a block at once and packs the places of its bits.
 * blocks.h says what these operations do. */
#include "base/hints.h"

typedef __mmask64 block_faults;

static inline uint64_t block_equal(const uint8_t *p, char byte) {
    return _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(p), _mm512_set1_epi8(byte));
}

/* The permutation's table repeats, so the bits that the shift brings in do no harm. */
static inline uint64_t block_outside(const uint8_t *p, const uint8_t rows[32]) {
    const __m512i bytes = _mm512_loadu_si512(p);
    const __m512i row_bits = _mm512_set1_epi64((long long)UINT64_C(0x8040201008040201));
    const __m512i column = _mm512_shuffle_epi8(_mm512_broadcast_i64x4(window_load(rows)), bytes);
    return _mm512_testn_epi8_mask(column,
                                  _mm512_permutexvar_epi8(_mm512_srli_epi16(bytes, 4), row_bits));
}

static inline bool has_empty_line(const uint8_t *p) {
    return (block_equal(p, '\n') & block_equal(p - 2, '\n')) != 0;
}

static inline block_faults no_faults(void) {
    return 0;
}

static inline block_faults add_unpaired(block_faults faults, const uint8_t *p) {
    return _kor_mask64(faults, _kxor_mask64(block_equal(p, '\n'), block_equal(p - 1, '\r')));
}

static inline bool has_faults(block_faults faults) {
    return faults != 0;
}

static inline uint32_t *store_places(uint32_t *out, uint64_t bits, uint32_t base) {
    const __m512i places = _mm512_set_epi64(
        0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
        0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    __m512i packed = _mm512_maskz_compress_epi8(bits, places);
    uint32_t *const end = out + __builtin_popcountll(bits);
    for (;; packed = _mm512_alignr_epi32(packed, packed, 4)) {
        const __m512i some = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(packed));
        _mm512_storeu_si512(out, _mm512_add_epi32(some, _mm512_set1_epi32((int)base)));
        out += 16;
        if (LIKELY(out >= end)) {
            return end;
        }
    }
}
