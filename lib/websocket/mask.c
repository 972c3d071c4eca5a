#include "websocket/mask.h"

#include "kernel/kernel.h"

#include <string.h>

static bool mask_portable(uint8_t *out, const uint8_t *in, size_t size, uint32_t key) {
    const uint64_t keys = (uint64_t)key << 32 | key;
    uint64_t seen = 0;
    size_t at = 0;
    for (; size - at >= 2 * sizeof keys; at += 2 * sizeof keys) {
        uint64_t words[2];
        memcpy(words, in + at, sizeof words);
        words[0] ^= keys;
        words[1] ^= keys;
        seen |= words[0] | words[1];
        memcpy(out + at, words, sizeof words);
    }
    uint8_t key_bytes[sizeof key];
    memcpy(key_bytes, &key, sizeof key);
    for (; at < size; at++) {
        out[at] = in[at] ^ key_bytes[at % sizeof key];
        seen |= out[at];
    }
    return (seen & 0x8080808080808080U) == 0;
}

/* The vector variants have no loop for the tail. They mask the last vector first, while its bytes
 * are unchanged, and store it last, over what the loop has done of it. */
#if defined(__x86_64__)
#include <immintrin.h>

__attribute__((target("avx2"))) static bool mask_vector(uint8_t *out, const uint8_t *in,
                                                        size_t size, uint32_t key) {
    if (size < sizeof(__m256i)) {
        return mask_portable(out, in, size, key);
    }
    const size_t last = size - sizeof(__m256i);
    const __m256i tail = _mm256_xor_si256(_mm256_loadu_si256((const void *)(in + last)),
                                          _mm256_set1_epi32((int)mask_key_after(key, last)));
    const __m256i keys = _mm256_set1_epi32((int)key);
    __m256i seen = tail;
    for (size_t at = 0; at < last; at += sizeof(__m256i)) {
        const __m256i bytes = _mm256_xor_si256(_mm256_loadu_si256((const void *)(in + at)), keys);
        seen = _mm256_or_si256(seen, bytes);
        _mm256_storeu_si256((void *)(out + at), bytes);
    }
    _mm256_storeu_si256((void *)(out + last), tail);
    return _mm256_movemask_epi8(seen) == 0;
}

#elif defined(__aarch64__) && defined(__AARCH64EL__)
#include <arm_neon.h>

static bool mask_vector(uint8_t *out, const uint8_t *in, size_t size, uint32_t key) {
    if (size < sizeof(uint8x16_t)) {
        return mask_portable(out, in, size, key);
    }
    const size_t last = size - sizeof(uint8x16_t);
    const uint8x16_t tail =
        veorq_u8(vld1q_u8(in + last), vreinterpretq_u8_u32(vdupq_n_u32(mask_key_after(key, last))));
    const uint8x16_t keys = vreinterpretq_u8_u32(vdupq_n_u32(key));
    uint8x16_t seen = tail;
    for (size_t at = 0; at < last; at += sizeof(uint8x16_t)) {
        const uint8x16_t bytes = veorq_u8(vld1q_u8(in + at), keys);
        seen = vorrq_u8(seen, bytes);
        vst1q_u8(out + at, bytes);
    }
    vst1q_u8(out + last, tail);
    return vmaxvq_u8(seen) < 0x80;
}

#else
static sipcheck_masker *const mask_vector = mask_portable;
#endif

sipcheck_masker *sipcheck_websocket_masker(void) {
    return sipcheck_kernel_chosen() == SIPCHECK_KERNEL_PORTABLE ? mask_portable : mask_vector;
}
