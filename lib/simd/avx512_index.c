/* The index with AVX-512 VBMI2, which compares a block at once and packs the places of its bits. */
#include "simd/kernel.h"

#ifdef __x86_64__
#include "simd/avx2.h"

static inline uint64_t block_equal(const uint8_t *p, char byte) {
    return _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(p), _mm512_set1_epi8(byte));
}

/* Stores the first 16 only. A block with more line ends has a line too short for a header. */
static inline void store_places(uint32_t *out, uint64_t bits, uint32_t base) {
    const __m512i places = _mm512_set_epi64(
        0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
        0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    const __m128i packed = _mm512_castsi512_si128(_mm512_maskz_compress_epi8(bits, places));
    _mm512_storeu_si512(
        out, _mm512_add_epi32(_mm512_cvtepu8_epi32(packed), _mm512_set1_epi32((int)base)));
}

#include "simd/index.h"

bool sipcheck_avx512_index(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                           const uint8_t *end, line_index *found) {
    return index_lines(message, slot_count, start, end, found);
}
#endif
