/* Moves bytes between ngtcp2's streams and the SIP/3 layer. */
#include "quic_state.h"

#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

void die(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(1);
}

ngtcp2_tstamp quic_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NGTCP2_SECONDS + (uint64_t)now.tv_nsec;
}

sipcheck_sip3 *quic_sip3(const quic *self) {
    return self->sip3;
}

uint64_t quic_open_stream(quic *self) {
    int64_t stream_id;
    const int error = ngtcp2_conn_open_bidi_stream(self->conn, &stream_id, NULL);
    if (error != 0) {
        die("cannot open a stream", ngtcp2_strerror(error));
    }
    return (uint64_t)stream_id;
}

/* Frees a stream's chunks as far as `size` more bytes of it reach. */
static void release_chunks(quic *self, int64_t stream_id, uint64_t size) {
    for (chunk **place = &self->chunks; *place != NULL && size > 0;) {
        chunk *each = *place;
        if (each->stream_id != stream_id) {
            place = &each->next;
        } else if (size < each->size - each->acknowledged) {
            each->acknowledged += (size_t)size;
            return;
        } else {
            size -= each->size - each->acknowledged;
            *place = each->next;
            free(each);
        }
    }
}

static int on_data(ngtcp2_conn *conn, uint32_t flags, int64_t stream_id, uint64_t offset,
                   const uint8_t *data, size_t size, void *context, void *stream_context) {
    (void)offset;
    (void)stream_context;
    const quic *self = context;
    /* A failure comes back as an event. */
    sipcheck_sip3_receive(self->sip3, (uint64_t)stream_id, data, size,
                          (flags & NGTCP2_STREAM_DATA_FLAG_FIN) != 0);
    ngtcp2_conn_extend_max_offset(conn, size);
    return ngtcp2_conn_extend_max_stream_offset(conn, stream_id, size);
}

static int on_acknowledged(ngtcp2_conn *conn, int64_t stream_id, uint64_t offset, uint64_t size,
                           void *context, void *stream_context) {
    (void)conn;
    (void)offset;
    (void)stream_context;
    release_chunks(context, stream_id, size);
    return 0;
}

/* SIP/3 has no use for half a stream, so the other half is ended too. */
static int on_reset(ngtcp2_conn *conn, int64_t stream_id, uint64_t final_size, uint64_t code,
                    void *context, void *stream_context) {
    (void)final_size;
    (void)code;
    (void)stream_context;
    sipcheck_sip3_reset(((const quic *)context)->sip3, (uint64_t)stream_id);
    return ngtcp2_is_bidi_stream(stream_id)
               ? ngtcp2_conn_shutdown_stream(conn, stream_id, SIPCHECK_SIP3_REQUEST_CANCELLED)
               : 0;
}

static int on_close(ngtcp2_conn *conn, uint32_t flags, int64_t stream_id, uint64_t code,
                    void *context, void *stream_context) {
    (void)code;
    (void)stream_context;
    quic *self = context;
    if (flags & NGTCP2_STREAM_CLOSE_FLAG_APP_ERROR_CODE_SET) {
        sipcheck_sip3_reset(self->sip3, (uint64_t)stream_id);
    }
    if (ngtcp2_is_bidi_stream(stream_id) && !ngtcp2_conn_is_local_stream(conn, stream_id)) {
        ngtcp2_conn_extend_max_streams_bidi(conn, 1);
    }
    release_chunks(self, stream_id, UINT64_MAX);
    return 0;
}

void quic_set_stream_callbacks(ngtcp2_callbacks *callbacks) {
    callbacks->recv_stream_data = on_data;
    callbacks->acked_stream_data_offset = on_acknowledged;
    callbacks->stream_reset = on_reset;
    callbacks->stream_close = on_close;
}

static void add_chunk(quic *self, const sipcheck_sip3_event *event) {
    chunk *made = malloc(sizeof *made + event->bytes.size);
    if (made == NULL) {
        die("cannot queue bytes", "out of memory");
    }
    *made = (chunk){
        .stream_id = (int64_t)event->stream_id, .size = event->bytes.size, .is_end = event->is_end};
    memcpy(made->bytes, event->bytes.data, made->size);
    chunk **last = &self->chunks;
    while (*last != NULL) {
        last = &(*last)->next;
    }
    *last = made;
}

static void stall_stream(quic *self, int64_t stream_id) {
    for (chunk *each = self->chunks; each != NULL; each = each->next) {
        each->is_stalled |= each->stream_id == stream_id;
    }
}

/* False when there is nothing more to send for now. */
static bool send_packet(quic *self, uint8_t *packet, ngtcp2_tstamp now) {
    chunk *next = self->chunks;
    while (next != NULL && (next->is_sent || next->is_stalled)) {
        next = next->next;
    }
    const ngtcp2_vec rest = {next ? next->bytes + next->sent : NULL,
                             next ? next->size - next->sent : 0};
    ngtcp2_ssize taken = -1;
    const ngtcp2_ssize size = ngtcp2_conn_writev_stream(
        self->conn, NULL, NULL, packet, NGTCP2_MAX_UDP_PAYLOAD_SIZE, &taken,
        next != NULL && next->is_end ? NGTCP2_WRITE_STREAM_FLAG_FIN : 0,
        next != NULL ? next->stream_id : -1, &rest, next != NULL, now);
    if (next != NULL &&
        (size == NGTCP2_ERR_STREAM_DATA_BLOCKED || size == NGTCP2_ERR_STREAM_SHUT_WR ||
         size == NGTCP2_ERR_STREAM_NOT_FOUND)) {
        stall_stream(self, next->stream_id);
        return true;
    }
    if (size < 0) {
        die("cannot write a packet", ngtcp2_strerror((int)size));
    }
    if (next != NULL && taken >= 0) {
        next->sent += (size_t)taken;
        next->is_sent = next->sent == next->size;
    }
    /* QUIC makes up for a packet that is not sent as for one that is lost. */
    return size > 0 && send(self->socket, packet, (size_t)size, 0) == size;
}

static void send_packets(quic *self) {
    uint8_t packet[NGTCP2_MAX_UDP_PAYLOAD_SIZE];
    const ngtcp2_tstamp now = quic_now();
    for (chunk *each = self->chunks; each != NULL; each = each->next) {
        each->is_stalled = false;
    }
    while (send_packet(self, packet, now)) {
    }
    ngtcp2_conn_update_pkt_tx_time(self->conn, now);
}

static void send_close(quic *self, sipcheck_sip3_code code) {
    ngtcp2_connection_close_error reason;
    ngtcp2_connection_close_error_set_application_error(&reason, code, NULL, 0);
    uint8_t packet[NGTCP2_MAX_UDP_PAYLOAD_SIZE];
    const ngtcp2_ssize size = ngtcp2_conn_write_connection_close(
        self->conn, NULL, NULL, packet, sizeof packet, &reason, quic_now());
    if (size > 0) {
        send(self->socket, packet, (size_t)size, 0);
    }
}

void quic_read_packet(quic *self, const uint8_t *packet, size_t size) {
    const int error = ngtcp2_conn_read_pkt(self->conn, &self->path, NULL, packet, size, quic_now());
    if (error == NGTCP2_ERR_DRAINING) {
        ngtcp2_connection_close_error reason;
        ngtcp2_conn_get_connection_close_error(self->conn, &reason);
        const char *name = sipcheck_sip3_code_name(reason.error_code);
        if (reason.error_code != SIPCHECK_SIP3_NO_ERROR) {
            die("the peer closed the connection", name != NULL ? name : "a QUIC error");
        }
        self->is_closed = true;
    } else if (error != 0) {
        send_close(self, SIPCHECK_SIP3_GENERAL_PROTOCOL_ERROR);
        die(error == NGTCP2_ERR_CRYPTO ? "the TLS handshake failed" : "cannot read a packet",
            ngtcp2_strerror(error));
    }
}

void quic_turn(quic *self) {
    send_packets(self);
    const ngtcp2_tstamp now = quic_now();
    const ngtcp2_tstamp expiry = ngtcp2_conn_get_expiry(self->conn);
    const uint64_t wait = expiry > now ? (expiry - now) / NGTCP2_MILLISECONDS + 1 : 0;
    struct pollfd readable = {self->socket, POLLIN, 0};
    if (poll(&readable, 1, wait < 1000 ? (int)wait : 1000) > 0) {
        uint8_t packet[MAX_DATAGRAM];
        const ssize_t size = recv(self->socket, packet, sizeof packet, 0);
        if (size > 0) {
            quic_read_packet(self, packet, (size_t)size);
        }
    }
    const int error = self->is_closed ? 0 : ngtcp2_conn_handle_expiry(self->conn, quic_now());
    if (error != 0) {
        die("the peer is silent", ngtcp2_strerror(error));
    }
}

const sipcheck_sip3_event *quic_next_event(quic *self) {
    while (!self->is_closed) {
        const sipcheck_sip3_event *event = sipcheck_sip3_next_event(self->sip3);
        if (event == NULL) {
            quic_turn(self);
            continue;
        }
        switch (event->type) {
        case SIPCHECK_SIP3_EVENT_WRITE:
            add_chunk(self, event);
            break;
        case SIPCHECK_SIP3_EVENT_STREAM_ERROR:
            fprintf(stderr, "stream %" PRIu64 ": %s\n", event->stream_id,
                    sipcheck_sip3_cause(self->sip3)->text);
            ngtcp2_conn_shutdown_stream(self->conn, (int64_t)event->stream_id, event->code);
            break;
        case SIPCHECK_SIP3_EVENT_CONNECTION_ERROR:
            send_close(self, event->code);
            die(sipcheck_sip3_code_name(event->code), sipcheck_sip3_cause(self->sip3)->text);
        case SIPCHECK_SIP3_EVENT_MESSAGE:
        case SIPCHECK_SIP3_EVENT_CANCEL:
        case SIPCHECK_SIP3_EVENT_END:
            return event;
        default:
            break;
        }
    }
    return NULL;
}

void quic_close(quic *self) {
    if (!self->is_closed) {
        send_close(self, SIPCHECK_SIP3_NO_ERROR);
    }
    ngtcp2_conn_del(self->conn);
    while (self->chunks != NULL) {
        chunk *first = self->chunks;
        self->chunks = first->next;
        free(first);
    }
    gnutls_deinit(self->tls);
    gnutls_certificate_free_credentials(self->credentials);
    sipcheck_sip3_free(self->sip3);
    close(self->socket);
    free(self);
}
