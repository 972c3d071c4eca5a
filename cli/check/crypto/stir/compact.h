/* Rebuilds what the compact form of a PASSporT leaves out: RFC 8224 section 4.1, RFC 8225
 * sections 7 and 9. */
#ifndef CLI_CHECK_CRYPTO_STIR_COMPACT_H
#define CLI_CHECK_CRYPTO_STIR_COMPACT_H

#include "base/bytes.h"
#include "check/crypto/common/rules.h"

/* Three callers and one callee, each as a number or as a URI. */
#define MAX_SIGNED_TEXTS 12

/* Each is "header.payload" in base64url. */
typedef struct signed_texts {
    byte_string items[MAX_SIGNED_TEXTS];
    size_t count;
    /* Why the signer may have signed yet another text, or NULL. */
    const char *doubt;
} signed_texts;

/* The texts that an Identity's signer may have made from the request. Start from zero. */
void compact_rebuild(const checked_value *identity, sipcheck_text url, signed_texts *out);

#endif
