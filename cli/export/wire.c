#include "export/wire.h"

#include "base/view.h"
#include "export/pcapng.h"

#include <stdlib.h>

enum {
    ETHERNET_SIZE = 14,
    IPV4_SIZE = 20,
    IPV6_SIZE = 40,
    UDP_SIZE = 8,
    TCP_SIZE = 20,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    TCP_FIN = 0x01,
    TCP_SYN = 0x02,
    TCP_PUSH = 0x08,
    TCP_ACK = 0x10,
    HOP_LIMIT = 64,
    DEFAULT_PORT = 5060,
    MAX_DATAGRAM = UINT16_MAX - IPV4_SIZE - UDP_SIZE,
    MAX_SEGMENT = UINT16_MAX - IPV4_SIZE - TCP_SIZE,
    /* A connection whose place another has taken starts anew. */
    CONNECTION_COUNT = 65521
};

typedef struct connection {
    endpoint ends[2];
    uint32_t next[2]; /* The sequence number from each end. */
    bool is_used, is_open;
} connection;

struct wire {
    FILE *out;
    connection *connections;
    uint32_t first_sequence;
};

typedef struct packet {
    const origin *when;
    const endpoint *from, *to;
    uint8_t protocol;
    uint8_t transport[TCP_SIZE];
    sipcheck_text payload, comments;
    size_t missing;
} packet;

wire *wire_open(FILE *out) {
    wire *self = allocate(1, sizeof *self);
    self->out = out;
    pcapng_start(out);
    return self;
}

void wire_close(wire *self) {
    free(self->connections);
    free(self);
}

static void put16(uint8_t *at, size_t value) {
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

static void put32(uint8_t *at, uint32_t value) {
    put16(at, value >> 16);
    put16(at + 2, value);
}

/* RFC 1071 */
static uint64_t sum_of(const void *data, size_t size) {
    const uint8_t *bytes = data;
    uint64_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum += (uint64_t)bytes[i] << (i % 2 == 0 ? 8 : 0);
    }
    return sum;
}

static uint16_t checksum_of(uint64_t sum) {
    while (sum > UINT16_MAX) {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return (uint16_t)~sum;
}

static void put_packet(const wire *self, const packet *sent) {
    uint8_t headers[ETHERNET_SIZE + IPV6_SIZE + TCP_SIZE] = {0};
    const bool is_ipv6 = sent->from->ip_version == 6;
    const bool is_tcp = sent->protocol == PROTOCOL_TCP;
    const size_t address_size = is_ipv6 ? 16 : 4;
    const size_t transport_size = is_tcp ? TCP_SIZE : UDP_SIZE;
    const size_t length = transport_size + sent->payload.size + sent->missing;
    uint8_t *ip = headers + ETHERNET_SIZE;
    uint8_t *transport = ip + (is_ipv6 ? IPV6_SIZE : IPV4_SIZE);
    uint8_t *addresses = transport - 2 * address_size;
    put16(ip - 2, is_ipv6 ? 0x86DD : 0x0800);
    memcpy(addresses, sent->from->address, address_size);
    memcpy(addresses + address_size, sent->to->address, address_size);
    if (is_ipv6) {
        ip[0] = 0x60;
        put16(ip + 4, length);
        ip[6] = sent->protocol;
        ip[7] = HOP_LIMIT;
    } else {
        ip[0] = 0x45;
        put16(ip + 2, IPV4_SIZE + length);
        ip[8] = HOP_LIMIT;
        ip[9] = sent->protocol;
        put16(ip + 10, checksum_of(sum_of(ip, IPV4_SIZE)));
    }
    memcpy(transport, sent->transport, transport_size);
    put16(transport, sent->from->port);
    put16(transport + 2, sent->to->port);
    if (!is_tcp) {
        put16(transport + 4, length);
    }
    const uint16_t checksum =
        checksum_of(sum_of(addresses, 2 * address_size + transport_size) + sent->protocol + length +
                    sum_of(sent->payload.data, sent->payload.size));
    put16(transport + (is_tcp ? 16 : 6), checksum == 0 && !is_tcp ? UINT16_MAX : checksum);
    const sipcheck_text all = {(const char *)headers,
                               (size_t)(transport - headers) + transport_size};
    pcapng_write(self->out,
                 &(pcapng_packet){sent->when, all, sent->payload, sent->missing, sent->comments});
}

/* `sent` has the time, and whatever there is to carry. */
static void put_segment(const wire *self, connection *link, size_t side, uint8_t flags,
                        packet sent) {
    sent.from = &link->ends[side];
    sent.to = &link->ends[1 - side];
    sent.protocol = PROTOCOL_TCP;
    put32(sent.transport + 4, link->next[side]);
    put32(sent.transport + 8, (flags & TCP_ACK) != 0 ? link->next[1 - side] : 0);
    sent.transport[12] = TCP_SIZE / 4 << 4;
    sent.transport[13] = flags;
    put16(sent.transport + 14, UINT16_MAX);
    link->next[side] +=
        (uint32_t)(sent.payload.size + sent.missing) + ((flags & (TCP_SYN | TCP_FIN)) != 0);
    put_packet(self, &sent);
}

static void put_flags(const wire *self, connection *link, size_t side, uint8_t flags,
                      const origin *when) {
    put_segment(self, link, side, flags, (packet){.when = when, .payload = view_of("")});
}

static size_t hash_of(const endpoint *end) {
    size_t hash = end->port;
    for (size_t i = 0; i < sizeof end->address; i++) {
        hash = hash * 65599 + end->address[i];
    }
    return hash % CONNECTION_COUNT;
}

static bool joins(const connection *link, size_t side, const origin *where) {
    return endpoint_equal(&link->ends[side], &where->src) &&
           endpoint_equal(&link->ends[1 - side], &where->dst);
}

/* There is a handshake only where a reader needs one, so that as a rule a packet is a message. */
static connection *connection_for(wire *self, const carriage *how) {
    const origin *where = &how->origin;
    if (self->connections == NULL) {
        self->connections = allocate(CONNECTION_COUNT, sizeof *self->connections);
    }
    connection *link =
        &self->connections[(hash_of(&where->src) + hash_of(&where->dst)) % CONNECTION_COUNT];
    if (link->is_open && (joins(link, 0, where) || joins(link, 1, where))) {
        return link;
    }
    const bool needs_handshake = link->is_used || !how->frames_itself;
    const uint32_t first = self->first_sequence += 0x9E3779B9;
    *link = (connection){{where->src, where->dst}, {first, first}, true, true};
    if (needs_handshake) {
        put_flags(self, link, 0, TCP_SYN, where);
        put_flags(self, link, 1, TCP_SYN | TCP_ACK, where);
        put_flags(self, link, 0, TCP_ACK, where);
    }
    return link;
}

static void send_on_stream(wire *self, const carriage *how, sipcheck_text rest,
                           sipcheck_text comments) {
    connection *link = connection_for(self, how);
    const size_t side = joins(link, 0, &how->origin) ? 0 : 1;
    while (rest.size > MAX_SEGMENT - (how->missing > 0)) {
        const sipcheck_text piece = view_first(rest, MAX_SEGMENT - 1);
        put_segment(self, link, side, TCP_ACK, (packet){.when = &how->origin, .payload = piece});
        put_flags(self, link, 1 - side, TCP_ACK, &how->origin);
        rest = view_from(rest, piece.size);
    }
    put_segment(self, link, side, TCP_PUSH | TCP_ACK,
                (packet){.when = &how->origin,
                         .payload = rest,
                         .comments = comments,
                         .missing = smaller(how->missing, MAX_SEGMENT - rest.size)});
    /* Or it would swallow the messages after it. */
    if (!how->frames_itself) {
        put_flags(self, link, side, TCP_FIN | TCP_ACK, &how->origin);
        put_flags(self, link, 1 - side, TCP_FIN | TCP_ACK, &how->origin);
        link->is_open = false;
    }
}

/* An unknown address becomes the unspecified one, and IPv4 beside IPv6 is mapped (RFC 4291). */
static void complete_end(endpoint *end, bool is_ipv6) {
    if (is_ipv6 && end->ip_version == 4) {
        memcpy(end->address + 12, end->address, 4);
        memset(end->address, 0, 10);
        put16(end->address + 10, UINT16_MAX);
    }
    end->ip_version = is_ipv6 ? 6 : 4;
    end->port = end->port != 0 ? end->port : DEFAULT_PORT;
}

void wire_send(wire *self, const carriage *how, sipcheck_text message, sipcheck_text comments) {
    carriage whole = *how;
    origin *where = &whole.origin;
    const bool is_ipv6 = where->src.ip_version == 6 || where->dst.ip_version == 6;
    complete_end(&where->src, is_ipv6);
    complete_end(&where->dst, is_ipv6);
    const bool fits = message.size + (how->missing > 0) <= MAX_DATAGRAM;
    /* A connection needs two ends. */
    if (endpoint_equal(&where->src, &where->dst) && (how->is_stream || !fits)) {
        where->src.port ^= 2;
    }
    if (how->is_stream || !fits) {
        send_on_stream(self, &whole, message, comments);
        return;
    }
    put_packet(self, &(packet){.when = where,
                               .from = &where->src,
                               .to = &where->dst,
                               .protocol = PROTOCOL_UDP,
                               .payload = message,
                               .comments = comments,
                               .missing = smaller(how->missing, MAX_DATAGRAM - message.size)});
}
