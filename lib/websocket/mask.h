/* Masking (RFC 6455 section 5.3), which is its own inverse. */
#ifndef SIPCHECK_WEBSOCKET_MASK_H
#define SIPCHECK_WEBSOCKET_MASK_H

#include <sipcheck/base.h>

/* A key holds the mask's four bytes in memory order. This one applies `count` bytes further on. */
static inline uint32_t mask_key_after(uint32_t key, size_t count) {
    const unsigned bits = (unsigned)(count % 4) * 8;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return key << bits | key >> (32 - bits) % 32;
#else
    return key >> bits | key << (32 - bits) % 32;
#endif
}

/* `out` is `in`, or does not overlap it. Returns whether the result is all ASCII, which spares most
 * SIP messages a second pass for UTF-8. */
typedef bool sipcheck_masker(uint8_t *out, const uint8_t *in, size_t size, uint32_t key);

/* The one for the SIMD kernel in use. */
sipcheck_masker *sipcheck_websocket_masker(void);

#endif
