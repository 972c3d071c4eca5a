/* Digest authentication: RFC 3261 section 22, RFC 7616 and RFC 8760.
 *
 * The library has no hash function, no clock and no randomness, so the hash and the nonces are the
 * caller's. Nothing is allocated or kept, and what is derived from a password is wiped after use.
 *
 * Besides its own results, each function that takes a secret may return:
 *   SIPCHECK_MALFORMED         a parameter that the computation needs is missing
 *   SIPCHECK_UNSUPPORTED       the scheme is not Digest, the qop is neither auth nor auth-int, or
 *                              the hash function declined
 *   SIPCHECK_OVER_LIMIT        the parameters that hold a backslash or a fold pass 2 KiB together
 *   SIPCHECK_INVALID_ARGUMENT  the secret has no hash function, has neither a password nor `ha1`,
 *                              or has an `ha1` that is not hex digits of the algorithm's size */
#ifndef SIPCHECK_DIGEST_H
#define SIPCHECK_DIGEST_H

#include <sipcheck/fields.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_HASH_MAX_SIZE 64    /* In bytes. */
#define SIPCHECK_DIGEST_MAX_SIZE 128 /* In hex digits. */

/* Hashes the `count` pieces as one text. `algorithm` is in upper case and without "-sess", such as
 * "MD5", "SHA-256" or "SHA-512-256". The peer chose it, so decline what you did not offer.
 * Returns the number of bytes written to `out`, or 0 to decline. */
typedef size_t (*sipcheck_hash_function)(void *context, const char *algorithm,
                                         const sipcheck_text *pieces, size_t count,
                                         uint8_t out[SIPCHECK_HASH_MAX_SIZE]);

/* What both sides know. Start from SIPCHECK_DIGEST_SECRET_INIT. The texts are plain: they have no
 * quotes or escapes. */
typedef struct sipcheck_digest_secret {
    size_t struct_size;
    sipcheck_hash_function hash;
    void *context;
    /* Where it is absent, that of the credentials is used, which with userhash is not the name. */
    sipcheck_text username;
    sipcheck_text password;
    /* The hash of "username:realm:password" in hex, as servers store it. If present, it is used in
     * place of the password. */
    sipcheck_text ha1;
} sipcheck_digest_secret;

#define SIPCHECK_DIGEST_SECRET_INIT                                                                \
    {                                                                                              \
        sizeof(sipcheck_digest_secret), NULL, NULL, {NULL, 0}, {NULL, 0}, {                        \
            NULL, 0                                                                                \
        }                                                                                          \
    }

/* Start from SIPCHECK_DIGEST_OFFER_INIT. The texts are plain, and the last three may be absent. */
typedef struct sipcheck_digest_offer {
    size_t struct_size;
    bool is_stale; /* The credentials were right, but their nonce was too old. */
    sipcheck_text realm, nonce, opaque;
    sipcheck_text algorithm; /* A token. Absent means "MD5". */
    sipcheck_text qop;       /* Tokens, such as "auth,auth-int". Absent means "auth". */
} sipcheck_digest_offer;

#define SIPCHECK_DIGEST_OFFER_INIT                                                                 \
    {                                                                                              \
        sizeof(sipcheck_digest_offer), false, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, {        \
            NULL, 0                                                                                \
        }                                                                                          \
    }

/* Writes the value of a WWW-Authenticate or a Proxy-Authenticate, for sipcheck_edit_insert_header.
 * Returns SIPCHECK_OK; SIPCHECK_NO_SPACE, with the size needed; or SIPCHECK_INVALID_ARGUMENT if the
 * realm or the nonce is absent, or a text is not what its parameter allows. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_digest_challenge(
    const sipcheck_digest_offer *offer, char *out, size_t capacity, size_t *size);

/* Writes the value of an Authorization or a Proxy-Authorization that answers `challenge`, for a
 * request with the method, the Request-URI and the body of `request`. It takes qop=auth where that
 * is offered, and else auth-int. `cnonce` is plain, random text, and `nonce_count` counts the
 * requests that have used this nonce, from 1.
 *
 * Returns SIPCHECK_OK; SIPCHECK_NO_SPACE, with the size needed; or SIPCHECK_INVALID_ARGUMENT if
 * `request` is none, `challenge` has another view, the count is 0, or the secret's username or
 * `cnonce` is absent or cannot be quoted. After SIPCHECK_UNSUPPORTED, try the next challenge. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_digest_credentials(const sipcheck_digest_secret *secret, const sipcheck_message *request,
                            const sipcheck_value *challenge, sipcheck_text cnonce,
                            uint32_t nonce_count, char *out, size_t capacity, size_t *size);

/* Whether `credentials` were made with the secret, for the method and the body of `request`. How
 * long the comparison takes does not depend on where it fails.
 *
 * Only SIPCHECK_OK means that they were; a wrong response gives SIPCHECK_MISMATCH. It is the
 * caller's to check that the realm, the nonce, its count, the qop and the URI are ones it accepts.
 * A `request` that is none, or a value of another view, gives SIPCHECK_INVALID_ARGUMENT. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_digest_verify(const sipcheck_digest_secret *secret, const sipcheck_message *request,
                       const sipcheck_value *credentials);

/* Computes a response from its parts, as lower-case hex digits. `parts` are as a header has them,
 * with or without quotes; `scheme`, `response` and `opaque` are not read. `body` counts only with
 * auth-int. An empty `method` gives the rspauth of Authentication-Info (RFC 7616 section 3.5).
 * Returns SIPCHECK_OK. On failure `*size` is 0. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_digest_response(
    const sipcheck_digest_secret *secret, const sipcheck_auth *parts, sipcheck_text method,
    sipcheck_text body, char out[SIPCHECK_DIGEST_MAX_SIZE], size_t *size);

SIPCHECK_END_DECLS
#endif
