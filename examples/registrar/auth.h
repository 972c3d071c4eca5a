/* Digest authentication with no state, on libcrypto's MD5. */
#ifndef REGISTRAR_AUTH_H
#define REGISTRAR_AUTH_H

#include "../net/peer.h"

#include <sipcheck/edit.h>

#include <time.h>

/* A nonce is good for 5 to 10 minutes, and only from the address that it was sent to. */
typedef struct realm {
    sipcheck_text name;
    uint8_t key[32]; /* Random, and secret. */
} realm;

typedef enum verdict {
    VERDICT_ABSENT, /* The request has no credentials for this realm. */
    VERDICT_WRONG,
    VERDICT_STALE,
    VERDICT_RIGHT
} verdict;

/* With an absent password, all credentials are wrong. */
verdict auth_check(const realm *of, const sipcheck_message *request, const peer *source,
                   sipcheck_text user, sipcheck_text password, time_t now);

/* Adds a WWW-Authenticate to the response, before line `index`. */
bool auth_challenge(const realm *of, sipcheck_edits *response, size_t index, const peer *source,
                    bool is_stale, time_t now);

#endif
