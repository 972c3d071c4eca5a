/* The hash functions of digest authentication, from libcrypto. */
#ifndef CLI_CHECK_CRYPTO_DIGEST_HASH_H
#define CLI_CHECK_CRYPTO_DIGEST_HASH_H

#include <sipcheck/digest.h>

typedef enum hash_kind {
    HASH_MD5,
    HASH_SHA_256,
    HASH_SHA_512_256,
    HASH_SHA_512_CUT, /* What some take SHA-512-256 to mean. No algorithm names it. */
    HASH_UNKNOWN
} hash_kind;

typedef struct hex_digits {
    char data[SIPCHECK_DIGEST_MAX_SIZE];
    size_t size;
} hex_digits;

static inline sipcheck_text hex_view(const hex_digits *hex) {
    return (sipcheck_text){hex->data, hex->size};
}

/* Of an `algorithm` parameter, which may be absent. */
hash_kind hash_kind_of(sipcheck_text algorithm, bool *is_session);

/* These hash the pieces as one text. The size is 0 if libcrypto has no such function. */
size_t hash_pieces(hash_kind kind, const sipcheck_text *pieces, size_t count,
                   uint8_t out[SIPCHECK_HASH_MAX_SIZE]);
hex_digits hash_to_hex(hash_kind kind, const sipcheck_text *pieces, size_t count);

/* Whether it is hex digits, as many as MD5 or the others give. */
bool is_hex_hash(sipcheck_text text);

#endif
