#include "input/capture/tls/session.h"

#include <string.h>

/* Each record that may have been missed costs a trial decryption. */
#define MAX_SLACK 64

static const tls_secret *find_secret(tls_session *session, secret_label label) {
    return secrets_find(&session->shared->secrets, session->client_random, label);
}

static secret_label application_label(const tls_session *session, stream_side side) {
    if (!session->is_tls13) {
        return SECRET_MASTER;
    }
    return side == session->client ? SECRET_CLIENT_APPLICATION : SECRET_SERVER_APPLICATION;
}

bool session_is_open(const tls_session *session, stream_side side) {
    const session_side *state = &session->sides[side];
    return state->key.cipher != NULL && state->label == application_label(session, side);
}

/* A key becomes its side's by decrypting a record. */
static bool try_key(tls_session *session, stream_side side, traffic_key key, secret_label label,
                    tls_record *record, uint8_t *out) {
    session_side *state = &session->sides[side];
    if (!key_open(&key, state->slack, session->shared->engine, record, out)) {
        return false;
    }
    state->key = key;
    state->label = label;
    return true;
}

static bool try_secret(tls_session *session, stream_side side, secret_label label,
                       tls_record *record, uint8_t *out) {
    const tls_secret *secret = find_secret(session, label);
    if (secret == NULL) {
        return false;
    }
    if (label == SECRET_CLIENT_EARLY) {
        /* Early data uses the suite of an earlier connection. */
        bool is_open = false;
        for (unsigned suite = TLS13_FIRST_SUITE; suite <= TLS13_LAST_SUITE && !is_open; suite++) {
            is_open = try_key(session, side, key_for_tls13(cipher_of_suite(suite), secret), label,
                              record, out);
        }
        return is_open;
    }
    if (session->cipher == NULL) {
        return false;
    }
    const traffic_key key = label == SECRET_MASTER
                                ? key_for_tls12(session->cipher, secret, session->client_random,
                                                session->server_random, side == session->client)
                                : key_for_tls13(session->cipher, secret);
    return try_key(session, side, key, label, record, out);
}

static bool decrypt(tls_session *session, stream_side side, tls_record *record, uint8_t *out) {
    session_side *state = &session->sides[side];
    if (key_open(&state->key, state->slack, session->shared->engine, record, out)) {
        return true;
    }
    if (!session->has_client_hello) {
        return false;
    }
    if (session->has_server_hello && !session->is_tls13) {
        return try_secret(session, side, SECRET_MASTER, record, out);
    }
    if (session_is_open(session, side)) {
        return try_key(session, side, key_after_update(&state->key), state->label, record, out);
    }
    const bool is_client = side == session->client;
    const secret_label first = is_client ? SECRET_CLIENT_EARLY : SECRET_SERVER_HANDSHAKE;
    const secret_label last = is_client ? SECRET_CLIENT_APPLICATION : SECRET_SERVER_APPLICATION;
    for (secret_label label = first; label <= last; label++) {
        const bool is_spent = state->key.cipher != NULL && label <= state->label;
        if (!is_spent && try_secret(session, side, label, record, out)) {
            return true;
        }
    }
    return false;
}

static void follow_handshake(tls_session *session, stream_side side, tls_record record) {
    session_side *state = &session->sides[side];
    handshake_message message;
    while (handshake_next(&state->handshake, &record.body, &record.size, &message)) {
        if (message.type == HANDSHAKE_KEY_UPDATE && state->key.is_tls13 &&
            state->key.cipher != NULL) {
            state->key = key_after_update(&state->key);
            return; /* It ends its record (RFC 8446 section 5.1). */
        }
        if (message.random == NULL) {
            continue;
        }
        state->slack = 0;
        if (message.type == HANDSHAKE_CLIENT_HELLO) {
            memcpy(session->client_random, message.random, TLS_RANDOM_SIZE);
            session->has_client_hello = true;
            session->client = side;
        } else {
            memcpy(session->server_random, message.random, TLS_RANDOM_SIZE);
            session->has_server_hello = true;
            /* No suite serves both TLS 1.3 and an earlier version (RFC 8446 appendix B.4). */
            session->is_tls13 = message.suite >> 8 == TLS13_FIRST_SUITE >> 8;
            session->cipher = message.is_compressed ? NULL : cipher_of_suite(message.suite);
        }
    }
}

bool session_read(tls_session *session, stream_side side, tls_record *record, uint8_t *out) {
    session_side *state = &session->sides[side];
    if (record->type == RECORD_DATA || state->has_changed_cipher) {
        if (!decrypt(session, side, record, out)) {
            state->slack += state->slack < MAX_SLACK;
            return false;
        }
        state->slack = 0;
    }
    if (record->type == RECORD_HANDSHAKE) {
        follow_handshake(session, side, *record);
    } else if (record->type == RECORD_CHANGE_CIPHER && session->has_server_hello &&
               !session->is_tls13) {
        state->has_changed_cipher = true;
        state->key = (traffic_key){0};
    }
    return true;
}

void session_gap(tls_session *session, stream_side side, uint64_t size) {
    session_side *state = &session->sides[side];
    const uint64_t missed = size == 0 ? MAX_SLACK : size / SMALLEST_PROTECTED_RECORD + 2;
    state->slack = missed < MAX_SLACK - state->slack ? state->slack + (unsigned)missed : MAX_SLACK;
    state->handshake = (handshake_reader){0};
}

tls_skip session_obstacle(tls_session *session, stream_side side) {
    if (!session->has_client_hello || !session->has_server_hello) {
        return TLS_NO_HANDSHAKE;
    }
    if (session->cipher == NULL) {
        return TLS_CIPHER;
    }
    if (find_secret(session, application_label(session, side)) == NULL) {
        return TLS_NO_KEY;
    }
    const session_side *state = &session->sides[side];
    const bool was_open = state->label == application_label(session, side);
    return was_open || state->slack == MAX_SLACK ? TLS_DAMAGED : TLS_WRONG_KEY;
}
