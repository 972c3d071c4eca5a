/* The socket, the TLS session and the QUIC handshake. */
#include "quic_state.h"

#include <errno.h>
#include <gnutls/crypto.h>
#include <ngtcp2/ngtcp2_crypto_gnutls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SERVER_NAME "localhost"
/* RFC 9001 sections 4.2 and 8.4. */
#define PRIORITIES "NORMAL:-VERS-ALL:+VERS-TLS1.3:%DISABLE_TLS13_COMPAT_MODE"

enum {
    CONNECTION_ID_SIZE = 16,
    STREAM_WINDOW = 64 * 1024,
    OWN_STREAMS = 3 /* Control, encoder and decoder. */
};

static void check_tls(int result, const char *what) {
    if (result < 0) {
        die(what, gnutls_strerror(result));
    }
}

static void check_quic(int result, const char *what) {
    if (result != 0) {
        die(what, ngtcp2_strerror(result));
    }
}

static void check_system(long result, const char *what) {
    if (result < 0) {
        die(what, strerror(errno));
    }
}

static void fill_random(uint8_t *out, size_t size, const ngtcp2_rand_ctx *context) {
    (void)context;
    check_tls(gnutls_rnd(GNUTLS_RND_RANDOM, out, size), "no random bytes");
}

static ngtcp2_cid random_id(size_t size) {
    ngtcp2_cid id = {.datalen = size};
    fill_random(id.data, size, NULL);
    return id;
}

static int make_connection_id(ngtcp2_conn *conn, ngtcp2_cid *id, uint8_t *token, size_t size,
                              void *context) {
    (void)conn;
    (void)context;
    *id = random_id(size);
    fill_random(token, NGTCP2_STATELESS_RESET_TOKENLEN, NULL);
    return 0;
}

static ngtcp2_conn *conn_of(ngtcp2_crypto_conn_ref *reference) {
    return ((const quic *)reference->user_data)->conn;
}

static struct sockaddr_in loopback(const char *port) {
    char *end;
    const unsigned long number = strtoul(port, &end, 10);
    if (end == port || *end != '\0' || number > UINT16_MAX) {
        die(port, "not a port");
    }
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)number),
                                .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static quic *begin(bool is_server, const char *local_port) {
    quic *self = calloc(1, sizeof *self);
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.is_server = is_server;
    if (self == NULL || sipcheck_sip3_new(&self->sip3, &options) != SIPCHECK_OK) {
        die("cannot start", "out of memory");
    }
    socklen_t size = sizeof self->local;
    self->local = loopback(local_port);
    check_system(self->socket = socket(AF_INET, SOCK_DGRAM, 0), "no socket");
    check_system(bind(self->socket, (struct sockaddr *)&self->local, size), "cannot bind");
    check_system(getsockname(self->socket, (struct sockaddr *)&self->local, &size), "no port");
    self->path = (ngtcp2_path){
        {(struct sockaddr *)&self->local, size}, {(struct sockaddr *)&self->remote, size}, NULL};

    unsigned char alpn[] = SIPCHECK_SIP3_ALPN;
    check_tls(gnutls_certificate_allocate_credentials(&self->credentials), "no credentials");
    check_tls(gnutls_init(&self->tls, is_server ? GNUTLS_SERVER : GNUTLS_CLIENT), "no session");
    check_tls(gnutls_priority_set_direct(self->tls, PRIORITIES, NULL), "no TLS 1.3");
    check_tls(gnutls_credentials_set(self->tls, GNUTLS_CRD_CERTIFICATE, self->credentials),
              "no credentials");
    check_tls(gnutls_alpn_set_protocols(self->tls, &(gnutls_datum_t){alpn, sizeof alpn - 1}, 1,
                                        GNUTLS_ALPN_MANDATORY),
              "no ALPN");
    check_tls(is_server ? ngtcp2_crypto_gnutls_configure_server_session(self->tls)
                        : ngtcp2_crypto_gnutls_configure_client_session(self->tls),
              "no QUIC in TLS");
    self->reference = (ngtcp2_crypto_conn_ref){conn_of, self};
    gnutls_session_set_ptr(self->tls, &self->reference);
    return self;
}

/* `first` is the header of the client's first packet, or NULL in the client. */
static void make_connection(quic *self, const ngtcp2_pkt_hd *first) {
    ngtcp2_callbacks callbacks = {
        .client_initial = ngtcp2_crypto_client_initial_cb,
        .recv_client_initial = ngtcp2_crypto_recv_client_initial_cb,
        .recv_crypto_data = ngtcp2_crypto_recv_crypto_data_cb,
        .encrypt = ngtcp2_crypto_encrypt_cb,
        .decrypt = ngtcp2_crypto_decrypt_cb,
        .hp_mask = ngtcp2_crypto_hp_mask_cb,
        .recv_retry = ngtcp2_crypto_recv_retry_cb,
        .rand = fill_random,
        .get_new_connection_id = make_connection_id,
        .update_key = ngtcp2_crypto_update_key_cb,
        .delete_crypto_aead_ctx = ngtcp2_crypto_delete_crypto_aead_ctx_cb,
        .delete_crypto_cipher_ctx = ngtcp2_crypto_delete_crypto_cipher_ctx_cb,
        .get_path_challenge_data = ngtcp2_crypto_get_path_challenge_data_cb,
        .version_negotiation = ngtcp2_crypto_version_negotiation_cb,
    };
    quic_set_stream_callbacks(&callbacks);
    ngtcp2_settings settings;
    ngtcp2_settings_default(&settings);
    settings.initial_ts = quic_now();

    /* Either end may send requests, so both allow the same. */
    ngtcp2_transport_params params;
    ngtcp2_transport_params_default(&params);
    params.initial_max_streams_bidi = 100;
    params.initial_max_streams_uni = OWN_STREAMS;
    params.initial_max_stream_data_bidi_local = STREAM_WINDOW;
    params.initial_max_stream_data_bidi_remote = STREAM_WINDOW;
    params.initial_max_stream_data_uni = STREAM_WINDOW;
    params.initial_max_data = 16 * STREAM_WINDOW;
    params.max_idle_timeout = 10 * NGTCP2_SECONDS;

    check_system(connect(self->socket, (struct sockaddr *)&self->remote, sizeof self->remote),
                 "cannot connect");
    const ngtcp2_cid own = random_id(CONNECTION_ID_SIZE);
    if (first != NULL) {
        params.original_dcid = first->dcid;
        check_quic(ngtcp2_conn_server_new(&self->conn, &first->scid, &own, &self->path,
                                          first->version, &callbacks, &settings, &params, NULL,
                                          self),
                   "no connection");
    } else {
        const ngtcp2_cid peer = random_id(CONNECTION_ID_SIZE);
        check_quic(ngtcp2_conn_client_new(&self->conn, &peer, &own, &self->path,
                                          NGTCP2_PROTO_VER_V1, &callbacks, &settings, &params, NULL,
                                          self),
                   "no connection");
    }
    ngtcp2_conn_set_tls_native_handle(self->conn, self->tls);
}

static quic *shake_hands(quic *self) {
    while (!ngtcp2_conn_get_handshake_completed(self->conn)) {
        quic_turn(self);
    }
    gnutls_datum_t alpn;
    check_tls(gnutls_alpn_get_selected_protocol(self->tls, &alpn), "the peer has no SIP/3");
    printf("connected with ALPN %.*s\n", (int)alpn.size, (const char *)alpn.data);
    for (int i = 0; i < OWN_STREAMS; i++) {
        int64_t stream_id;
        check_quic(ngtcp2_conn_open_uni_stream(self->conn, &stream_id, NULL), "too few streams");
    }
    return self;
}

quic *quic_connect(const char *port, const char *trusted_certificate) {
    quic *self = begin(false, "0");
    self->remote = loopback(port);
    check_tls(gnutls_certificate_set_x509_trust_file(self->credentials, trusted_certificate,
                                                     GNUTLS_X509_FMT_PEM),
              trusted_certificate);
    check_tls(gnutls_server_name_set(self->tls, GNUTLS_NAME_DNS, SERVER_NAME, strlen(SERVER_NAME)),
              "no server name");
    gnutls_session_set_verify_cert(self->tls, SERVER_NAME, 0);
    make_connection(self, NULL);
    return shake_hands(self);
}

quic *quic_accept(const char *port, const char *certificate, const char *key) {
    quic *self = begin(true, port);
    check_tls(gnutls_certificate_set_x509_key_file(self->credentials, certificate, key,
                                                   GNUTLS_X509_FMT_PEM),
              certificate);
    printf("listening on port %u\n", ntohs(self->local.sin_port));
    fflush(stdout);

    uint8_t packet[MAX_DATAGRAM];
    ssize_t size;
    ngtcp2_pkt_hd first;
    do {
        socklen_t address_size = sizeof self->remote;
        size = recvfrom(self->socket, packet, sizeof packet, 0, (struct sockaddr *)&self->remote,
                        &address_size);
        check_system(size, "cannot receive");
    } while (ngtcp2_accept(&first, packet, (size_t)size) != 0);
    make_connection(self, &first);
    quic_read_packet(self, packet, (size_t)size);
    return shake_hands(self);
}
