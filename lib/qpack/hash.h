/* xxHash, compiled in, so that libsipcheck links against libc alone. */
#ifndef SIPCHECK_QPACK_HASH_H
#define SIPCHECK_QPACK_HASH_H

#include <sipcheck/base.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static inline uint64_t hash_text(sipcheck_text text) {
    return XXH3_64bits(text.data != NULL ? text.data : "", text.size);
}

/* The order matters. */
static inline uint64_t hash_both(uint64_t first, uint64_t second) {
    return first * UINT64_C(0x9E3779B97F4A7C15) + second;
}

#endif
