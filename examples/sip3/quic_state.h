/* What setup.c makes and quic.c runs. */
#ifndef EXAMPLES_SIP3_QUIC_STATE_H
#define EXAMPLES_SIP3_QUIC_STATE_H

#include "quic.h"

#include <gnutls/gnutls.h>
#include <netinet/in.h>
#include <ngtcp2/ngtcp2.h>
#include <ngtcp2/ngtcp2_crypto.h>

enum {
    MAX_DATAGRAM = 65536
};

/* ngtcp2 does not copy what it sends, so bytes are kept until they are acknowledged. */
typedef struct chunk {
    struct chunk *next;
    int64_t stream_id;
    size_t size, sent, acknowledged;
    bool is_end, is_sent, is_stalled;
    uint8_t bytes[];
} chunk;

struct quic {
    sipcheck_sip3 *sip3;
    ngtcp2_conn *conn;
    ngtcp2_crypto_conn_ref reference;
    gnutls_session_t tls;
    gnutls_certificate_credentials_t credentials;
    int socket;
    struct sockaddr_in local, remote;
    ngtcp2_path path;
    chunk *chunks; /* Oldest first. */
    bool is_closed;
};

ngtcp2_tstamp quic_now(void);
/* Sets the callbacks that tie streams to the SIP/3 layer. */
void quic_set_stream_callbacks(ngtcp2_callbacks *callbacks);
void quic_read_packet(quic *self, const uint8_t *packet, size_t size);
/* Sends what it can, then waits for one packet or timer. */
void quic_turn(quic *self);

#endif
