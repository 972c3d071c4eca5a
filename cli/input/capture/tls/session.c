#include "input/capture/tls/session.h"

#include <string.h>

/* Each record that may have been missed costs a trial decryption. */
#define MAX_SLACK 64
/* Of the secrets that are tried on a resumed session whose first connection was not captured. */
#define MAX_GUESSES 32

static bool is_before_tls13(const tls_session *session) {
    return session->has_server_hello && session->version < TLS_1_3;
}

static const tls_secret *find_secret(tls_session *session, secret_label label) {
    return secrets_find(&session->shared->secrets, session->client_random, label);
}

static secret_label application_label(const tls_session *session, stream_side side) {
    if (is_before_tls13(session)) {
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
    return session->cipher != NULL &&
           try_key(session, side, key_for_tls13(session->cipher, secret), label, record, out);
}

static bool try_master(tls_session *session, stream_side side, const tls_secret *master,
                       tls_record *record, uint8_t *out) {
    if (master == NULL || !try_key(session, side,
                                   key_for_tls12(session->cipher, (tls_version)session->version,
                                                 master, session->client_random,
                                                 session->server_random, side == session->client),
                                   SECRET_MASTER, record, out)) {
        return false;
    }
    session->master = *master;
    const session_name *const names[] = {&session->id, &session->new_ticket,
                                         session->is_new ? &session->id : &session->offered_ticket};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        secrets_remember(&session->shared->secrets, names[i], &session->master);
    }
    return true;
}

/* A resumed session has the master secret of the one that it resumes (RFC 5246 section 7.3). */
static bool try_earlier_masters(tls_session *session, stream_side side, tls_record *record,
                                uint8_t *out) {
    const tls_secrets *secrets = &session->shared->secrets;
    const tls_secret *masters[2 + MAX_GUESSES] = {secrets_recall(secrets, &session->offered_ticket),
                                                  secrets_recall(secrets, &session->id)};
    size_t count = 2;
    if (session->sides[side].slack == 0) {
        count += secrets_latest_masters(secrets, masters + count, MAX_GUESSES);
    }
    for (size_t i = 0; i < count; i++) {
        if (try_master(session, side, masters[i], record, out)) {
            return true;
        }
    }
    return false;
}

static bool try_masters(tls_session *session, stream_side side, tls_record *record, uint8_t *out) {
    if (session->cipher == NULL) {
        return false;
    }
    const tls_secret *known =
        session->master.size > 0 ? &session->master : find_secret(session, SECRET_MASTER);
    if (known != NULL) {
        return try_master(session, side, known, record, out);
    }
    if (!session->is_new && try_earlier_masters(session, side, record, out)) {
        return true;
    }
    const traffic_key none = {.cipher = session->cipher, .is_unchecked = true};
    return session->cipher->mode == MODE_NULL &&
           try_key(session, side, none, SECRET_MASTER, record, out);
}

static bool decrypt(tls_session *session, stream_side side, tls_record *record, uint8_t *out) {
    session_side *state = &session->sides[side];
    if (key_open(&state->key, state->slack, session->shared->engine, record, out)) {
        return true;
    }
    if (!session->has_client_hello || session_has_unknown_version(session)) {
        return false;
    }
    if (is_before_tls13(session)) {
        return try_masters(session, side, record, out);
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

static void take_hello(tls_session *session, stream_side side, const handshake_message *hello) {
    session->sides[side].slack = 0;
    session->master.size = 0;
    if (hello->type == HANDSHAKE_CLIENT_HELLO) {
        memcpy(session->client_random, hello->random, TLS_RANDOM_SIZE);
        session->has_client_hello = true;
        session->client = side;
        session->offered_ticket = hello->name;
        return;
    }
    memcpy(session->server_random, hello->random, TLS_RANDOM_SIZE);
    session->has_server_hello = true;
    session->version = hello->version;
    session->id = hello->name;
    session->new_ticket = (session_name){0};
    session->is_new = false;
    /* No suite serves both TLS 1.3 and an earlier version (RFC 8446 appendix B.4). */
    const bool suits = (hello->suite >> 8 == TLS13_FIRST_SUITE >> 8) == (hello->version == TLS_1_3);
    session->cipher = suits && !hello->is_compressed ? cipher_of_suite(hello->suite) : NULL;
}

static void follow_handshake(tls_session *session, stream_side side, tls_record record) {
    session_side *state = &session->sides[side];
    handshake_message message;
    while (
        handshake_next(&state->handshake, session->memory, &record.body, &record.size, &message)) {
        if (message.type == HANDSHAKE_KEY_UPDATE && state->key.version == TLS_1_3 &&
            state->key.cipher != NULL) {
            state->key = key_after_update(&state->key);
            return; /* It ends its record (RFC 8446 section 5.1). */
        }
        if (message.is_hello) {
            take_hello(session, side, &message);
        } else if (message.type == HANDSHAKE_NEW_TICKET) {
            session->new_ticket = message.name;
        } else if (message.type == HANDSHAKE_SERVER_DONE) {
            session->is_new = true;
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
    } else if (record->type == RECORD_CHANGE_CIPHER && is_before_tls13(session)) {
        state->has_changed_cipher = true;
        state->key = (traffic_key){0};
    }
    return true;
}

void session_gap(tls_session *session, stream_side side, uint64_t size) {
    session_side *state = &session->sides[side];
    const uint64_t missed = size == 0 ? MAX_SLACK : size / SMALLEST_PROTECTED_RECORD + 2;
    state->slack = missed < MAX_SLACK - state->slack ? state->slack + (unsigned)missed : MAX_SLACK;
    handshake_restart(&state->handshake, session->memory);
}

tls_skip session_obstacle(tls_session *session, stream_side side) {
    if (session_has_unknown_version(session)) {
        return TLS_VERSION;
    }
    if (!session->has_client_hello || !session->has_server_hello) {
        return TLS_NO_HANDSHAKE;
    }
    if (session->cipher == NULL) {
        return TLS_CIPHER;
    }
    if (session->master.size == 0 &&
        find_secret(session, application_label(session, side)) == NULL) {
        return TLS_NO_KEY;
    }
    const session_side *state = &session->sides[side];
    const bool was_open = state->label == application_label(session, side);
    return was_open || state->slack == MAX_SLACK ? TLS_DAMAGED : TLS_WRONG_KEY;
}

void session_close(tls_session *session) {
    handshake_restart(&session->sides[SIDE_A].handshake, session->memory);
    handshake_restart(&session->sides[SIDE_B].handshake, session->memory);
}
