/* Computes a digest response, rightly and in the ways that senders get it wrong. */
#ifndef CLI_CHECK_CRYPTO_DIGEST_MISTAKES_H
#define CLI_CHECK_CRYPTO_DIGEST_MISTAKES_H

#include "check/crypto/digest/hash.h"

/* All that goes into a response, and the response that was sent. */
typedef struct digest_sum {
    sipcheck_auth parts;
    sipcheck_text user, password, ha1; /* Plain. One of the last two is absent. */
    sipcheck_text method, body;
    hash_kind hash;
    bool is_session;
    unsigned quirks; /* Of the text that is hashed; 0 for none. */
} digest_sum;

/* SIPCHECK_OK, SIPCHECK_MISMATCH, or why sipcheck_digest_response has no response. */
sipcheck_result digest_compare(const digest_sum *sum);

/* The mistake that gives the response that was sent, or NULL. It is static, and completes "the
 * response was computed ...". */
const char *digest_find_mistake(const digest_sum *right, const sipcheck_message *request);

#endif
