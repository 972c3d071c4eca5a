/* Keys for tables, sharding and stateless branches: 64 bits of seeded xxHash (XXH3).
 *
 * Equivalent spellings give equal keys: compact names, white space, the order of parameters, case
 * where SIP ignores it, escapes, and the forms of an IPv6 address. A key depends only on the
 * message and the seed, not on the machine or the release, so the nodes of a cluster agree if they
 * share a seed.
 *
 * xxHash is not cryptographic. Keep the seed secret and random, and where a false match would do
 * harm, compare the fields after the keys. */
#ifndef SIPCHECK_KEY_H
#define SIPCHECK_KEY_H

#include <sipcheck/uri.h>

SIPCHECK_BEGIN_DECLS

typedef enum sipcheck_key_kind {
    /* Call-ID. */
    SIPCHECK_KEY_CALL = 0,
    /* Call-ID and both tags, the same in either direction. A missing tag counts as empty. */
    SIPCHECK_KEY_DIALOG = 1,
    /* RFC 3261 section 17.2.3: the top Via's branch and sent-by, and the method, with ACK as
     * INVITE. A response has the key of the request that it answers.
     *
     * Without the magic cookie: the top Via, Request-URI, Call-ID, CSeq and tags. An INVITE and its
     * ACK differ in the To tag, so for them and CANCEL it is left to the caller to compare. */
    SIPCHECK_KEY_TRANSACTION = 2,
    /* The same without the method, so that a CANCEL has the key of its INVITE (section 9.2). It is
     * what a stateless proxy makes its branch from (section 16.11). */
    SIPCHECK_KEY_BRANCH = 3,
    /* What decides where a request goes: the Request-URI and the Route values, with their
     * parameters; and Call-ID, the From tag and CSeq's number. It is the same when the request
     * comes back in a loop, and differs in a spiral (section 16.6 step 8, as RFC 5393 section 4.2
     * updates it). A CANCEL and the ACK of a failure have the key of their INVITE. */
    SIPCHECK_KEY_LOOP = 4
} sipcheck_key_kind;

/* Returns SIPCHECK_OK; SIPCHECK_MALFORMED if a field that the key needs is missing or cannot be
 * read, as is the Request-URI of a response with no magic cookie; or SIPCHECK_INVALID_ARGUMENT for
 * an unknown kind. On failure `*key` is 0. */
SIPCHECK_API sipcheck_result sipcheck_key(const sipcheck_message *message, sipcheck_key_kind kind,
                                          uint64_t seed, uint64_t *key);

/* The key of an address of record (RFC 3261 section 10.3 step 5), such as the To of a REGISTER or
 * the Request-URI of a call: the scheme, user, host and port, with no escapes. The password,
 * parameters and headers do not count, and sips is as sip (RFC 5630 section 5.2). `uri` must be one
 * that was parsed. */
SIPCHECK_API uint64_t sipcheck_key_of_aor(const sipcheck_uri *uri, uint64_t seed);

/* Whether the branch of any Via ends in `loop_key`, as sipcheck_key_as_tag writes it. If so, the
 * request has passed a proxy with this seed before, unchanged, and calls for a 482. */
SIPCHECK_API bool sipcheck_key_has_looped(const sipcheck_message *message, uint64_t loop_key);

/* Write a key to `out`, with no terminator, and return a view of it: as a branch, which is the
 * magic cookie and 16 hex digits, or as a tag, which is the digits alone. */
#define SIPCHECK_BRANCH_SIZE 23
#define SIPCHECK_TAG_SIZE 16
SIPCHECK_API sipcheck_text sipcheck_key_as_branch(uint64_t key, char out[SIPCHECK_BRANCH_SIZE]);
SIPCHECK_API sipcheck_text sipcheck_key_as_tag(uint64_t key, char out[SIPCHECK_TAG_SIZE]);

SIPCHECK_END_DECLS
#endif
