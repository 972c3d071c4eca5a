/* The keys of one connection. A record is tried with its side's key, then with those that may come
 * next, so no change of keys is missed when the capture has lost the message that announced it. */
#ifndef CLI_INPUT_CAPTURE_TLS_SESSION_H
#define CLI_INPUT_CAPTURE_TLS_SESSION_H

#include "input/capture/tls/protocol/cipher.h"
#include "input/capture/tls/protocol/handshake.h"
#include "input/capture/tls/rules.h"
#include "input/capture/tls/secrets.h"

/* What all connections of a capture share. */
typedef struct tls_shared {
    tls_secrets secrets;
    EVP_CIPHER_CTX *engine;
} tls_shared;

typedef struct session_side {
    handshake_reader handshake;
    traffic_key key;
    secret_label label; /* Of `key`. */
    unsigned slack;     /* So many records may have been missed. */
    bool has_changed_cipher;
} session_side;

/* Start from zero, and set the first two. */
typedef struct tls_session {
    tls_shared *shared;
    budget *memory;
    uint8_t client_random[TLS_RANDOM_SIZE], server_random[TLS_RANDOM_SIZE];
    bool has_client_hello, has_server_hello;
    stream_side client;
    unsigned version;
    /* Before TLS 1.3: */
    session_name id, offered_ticket, new_ticket;
    bool is_new;       /* The handshake is a full one. */
    tls_secret master; /* Once it has decrypted a record. */
    const tls_cipher *cipher;
    session_side sides[2];
} tls_session;

/* Makes `record` the plain record, decrypting it into `out` (RECORD_MAX_SIZE bytes) if it is
 * protected, and follows any handshake in it. False if it cannot be decrypted. */
bool session_read(tls_session *session, stream_side side, tls_record *record, uint8_t *out);

/* `size` bytes of this side are missing, or for 0 an unknown number. */
void session_gap(tls_session *session, stream_side side, uint64_t size);

/* Whether this side has a key for application data that has decrypted a record. */
bool session_is_open(const tls_session *session, stream_side side);

/* Why this side's records cannot be decrypted. */
tls_skip session_obstacle(tls_session *session, stream_side side);

static inline bool session_has_unknown_version(const tls_session *session) {
    return session->has_server_hello && (session->version < TLS_1_0 || session->version > TLS_1_3);
}

void session_close(tls_session *session);

#endif
