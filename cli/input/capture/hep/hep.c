/* HEP, in which Homer's agents pass on copies of messages, over UDP or TCP. A message is reported
 * with the addresses and time that the agent saw. */
#include "input/capture/hep/hep.h"

#include "input/capture/hep/copies.h"
#include "input/capture/stream/channel.h"
#include "input/start/recognize.h"

#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#define MAGIC "HEP3"
#define MAGIC_SIZE 4
#define HEADER_SIZE 6 /* Of the packet, and of each chunk. */
#define TYPE_SIP 1
#define OLD_FIXED_SIZE 8
#define OLD_TIME_SIZE 12
#define MICROSECONDS 1000000
/* So that an agent's number and its address do not cancel out. */
#define AGENT_SPREAD 2654435761U
#define PROTOCOL_TLS 22 /* Not an IP protocol, but what OpenSIPS and others send. */

enum {
    CHUNK_PROTOCOL = 2,
    CHUNK_SRC_IPV4 = 3,
    CHUNK_DST_IPV4 = 4,
    CHUNK_SRC_IPV6 = 5,
    CHUNK_DST_IPV6 = 6,
    CHUNK_SRC_PORT = 7,
    CHUNK_DST_PORT = 8,
    CHUNK_SECONDS = 9,
    CHUNK_MICROSECONDS = 10,
    CHUNK_TYPE = 11,
    CHUNK_AGENT = 12,
    CHUNK_PAYLOAD = 15,
    CHUNK_COMPRESSED = 16
};

typedef struct hep_packet {
    origin where;
    payload content;
    uint32_t agent;
    bool is_stream;
    bool is_compressed, is_other_type;
} hep_packet;

static bool is_hep3(payload p) {
    return p.size >= HEADER_SIZE && memcmp(p.data, MAGIC, MAGIC_SIZE) == 0;
}

static hep_packet packet_from(const origin *carrier) {
    const uint8_t *address = carrier->src.address;
    return (hep_packet){.where = *carrier, .agent = big32(address) ^ big32(address + 12)};
}

static void set_transport(hep_packet *packet, uint8_t protocol) {
    packet->is_stream = protocol == PROTOCOL_TCP || protocol == PROTOCOL_TLS;
    if (packet->is_stream) {
        packet->where.transport = protocol == PROTOCOL_TLS ? "tls" : "tcp";
    } else {
        packet->where.transport = protocol == PROTOCOL_SCTP ? "sctp" : "udp";
    }
}

static void read_chunk(hep_packet *packet, uint16_t type, payload value) {
    static const uint8_t sizes[] = {
        [CHUNK_PROTOCOL] = 1,     [CHUNK_SRC_IPV4] = 4, [CHUNK_DST_IPV4] = 4, [CHUNK_SRC_IPV6] = 16,
        [CHUNK_DST_IPV6] = 16,    [CHUNK_SRC_PORT] = 2, [CHUNK_DST_PORT] = 2, [CHUNK_SECONDS] = 4,
        [CHUNK_MICROSECONDS] = 4, [CHUNK_TYPE] = 1};
    if (type < COUNT_OF(sizes) && value.size != sizes[type]) {
        return;
    }
    origin *where = &packet->where;
    switch (type) {
    case CHUNK_PROTOCOL:
        set_transport(packet, value.data[0]);
        break;
    case CHUNK_SRC_IPV4:
    case CHUNK_SRC_IPV6:
        endpoint_set_address(&where->src, value.data, value.size);
        break;
    case CHUNK_DST_IPV4:
    case CHUNK_DST_IPV6:
        endpoint_set_address(&where->dst, value.data, value.size);
        break;
    case CHUNK_SRC_PORT:
        where->src.port = big16(value.data);
        break;
    case CHUNK_DST_PORT:
        where->dst.port = big16(value.data);
        break;
    case CHUNK_SECONDS:
        where->seconds = big32(value.data);
        break;
    case CHUNK_MICROSECONDS:
        where->nanoseconds = big32(value.data) % MICROSECONDS * 1000;
        break;
    case CHUNK_AGENT:
        packet->agent += value.size == 4 ? big32(value.data) * AGENT_SPREAD : 0;
        break;
    case CHUNK_TYPE:
        packet->is_other_type = value.data[0] != TYPE_SIP;
        break;
    case CHUNK_PAYLOAD:
    case CHUNK_COMPRESSED:
        packet->content = value;
        packet->is_compressed = type == CHUNK_COMPRESSED;
        break;
    default:
        break;
    }
}

static void deliver(decoder *d, const hep_packet *packet, payload content) {
    const origin *where = &packet->where;
    if (content.size == 0 && content.missing != 0) {
        decoder_skip_cut(d, where);
    } else if (packet->is_stream && content.size > 0) {
        copies_take(d, where, packet->agent, content);
    } else if (is_filler(content.data, content.size)) {
        decoder_skip(d, SKIP_KEEP_ALIVE);
    } else {
        decoder_deliver(d, where, content);
    }
}

static void deliver_inflated(decoder *d, const hep_packet *packet) {
    /* Deflate cannot pack tighter than this. */
    const size_t max_ratio = 1032;
    const size_t capacity = smaller(input_max_size(d->options), max_ratio * packet->content.size);
    uint8_t *block = budget_take(&d->memory, capacity);
    z_stream stream = {.next_in = packet->content.data,
                       .avail_in = (uInt)packet->content.size,
                       .next_out = block,
                       .avail_out = (uInt)capacity};
    const int zlib_or_gzip = MAX_WBITS + 32;
    if (block == NULL || inflateInit2(&stream, zlib_or_gzip) != Z_OK) {
        decoder_skip(d, SKIP_NO_MEMORY);
    } else {
        const int result = inflate(&stream, Z_SYNC_FLUSH);
        if (result == Z_STREAM_END || (result != Z_DATA_ERROR && packet->content.missing != 0)) {
            deliver(d, packet, payload_of(block, stream.total_out, result != Z_STREAM_END));
        } else {
            decoder_skip(d,
                         result == Z_OK && stream.avail_out == 0 ? SKIP_TOO_LARGE : SKIP_MALFORMED);
        }
        inflateEnd(&stream);
    }
    budget_release(&d->memory, block);
}

/* `p` is one whole packet. */
static void read_packet(decoder *d, const origin *carrier, payload p) {
    hep_packet packet = packet_from(carrier);
    for (p = payload_after(p, HEADER_SIZE); p.size >= HEADER_SIZE;) {
        const size_t size = big16(p.data + 4);
        if (size < HEADER_SIZE || size > wire_size(p)) {
            decoder_skip(d, SKIP_MALFORMED);
            return;
        }
        const bool is_generic = big16(p.data) == 0;
        if (is_generic) {
            read_chunk(&packet, big16(p.data + 2),
                       payload_after(payload_first(p, size), HEADER_SIZE));
        }
        p = payload_after(p, size);
    }
    if (packet.is_other_type) {
        decoder_skip(d, SKIP_NOT_SIP);
    } else if (packet.content.data == NULL && p.missing != 0) {
        decoder_skip_cut(d, carrier);
    } else if (packet.content.data == NULL) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    } else if (packet.is_compressed) {
        deliver_inflated(d, &packet);
    } else {
        deliver(d, &packet, packet.content);
    }
}

/* The size of the packet that starts `p`, or 0 if none does. */
static size_t packet_size(payload p) {
    return is_hep3(p) && big16(p.data + MAGIC_SIZE) >= HEADER_SIZE ? big16(p.data + MAGIC_SIZE) : 0;
}

/* Versions 1 and 2 start with the version, a length, the address family and the protocol. */
static size_t old_address_size(payload p) {
    if (p.size < OLD_FIXED_SIZE || p.data[0] < 1 || p.data[0] > 2) {
        return 0;
    }
    /* AF_INET6 is that of the agent's system: Linux, OpenBSD, FreeBSD or macOS. */
    const uint8_t family = p.data[2];
    const size_t width = family == 2                                                    ? 4
                         : family == 10 || family == 24 || family == 28 || family == 30 ? 16
                                                                                        : 0;
    const size_t size = OLD_FIXED_SIZE + 2 * width;
    const uint8_t protocol = p.data[3];
    const bool has_length =
        p.data[1] == OLD_FIXED_SIZE || p.data[1] == size || p.data[1] == size + OLD_TIME_SIZE;
    return has_length && (protocol == PROTOCOL_UDP || protocol == PROTOCOL_TCP ||
                          protocol == PROTOCOL_TLS || protocol == PROTOCOL_SCTP)
               ? width
               : 0;
}

static bool is_capital(uint8_t byte) {
    return byte >= 'A' && byte <= 'Z';
}

static void read_old_packet(decoder *d, payload p) {
    const size_t width = old_address_size(p);
    const size_t time_at = OLD_FIXED_SIZE + 2 * width;
    const bool has_time = p.data[0] == 2;
    size_t size = time_at + (has_time ? OLD_TIME_SIZE : 0);
    if (!decoder_need(d, p, size)) {
        return;
    }
    hep_packet packet = packet_from(&d->where);
    set_transport(&packet, p.data[3]);
    packet.where.src.port = big16(p.data + 4);
    packet.where.dst.port = big16(p.data + 6);
    endpoint_set_address(&packet.where.src, p.data + OLD_FIXED_SIZE, width);
    endpoint_set_address(&packet.where.dst, p.data + OLD_FIXED_SIZE + width, width);
    if (has_time) {
        /* It is a C struct as the agent's host has it: in that byte order, and padded or not. */
        const uint8_t *time = p.data + time_at;
        uint32_t (*const read32)(const uint8_t *) =
            little32(time + 4) < MICROSECONDS ? little32 : big32;
        packet.where.seconds = read32(time);
        packet.where.nanoseconds = read32(time + 4) % MICROSECONDS * 1000;
        packet.agent += big16(time + 8) * AGENT_SPREAD;
        size -= is_capital(time[10]) && is_capital(time[11]) ? 2 : 0;
    }
    deliver(d, &packet, payload_after(p, size));
}

bool is_hep(payload p) {
    return is_hep3(p) || old_address_size(p) != 0;
}

void decode_hep(decoder *d, payload p) {
    if (!is_hep3(p)) {
        read_old_packet(d, p);
        return;
    }
    do {
        const size_t size = packet_size(p);
        if (size == 0 || size > wire_size(p)) {
            decoder_skip(d, SKIP_MALFORMED);
            return;
        }
        read_packet(d, &d->where, payload_first(p, size));
        p = payload_after(p, size);
    } while (is_hep3(p));
}

typedef struct hep_stream {
    channel *from;
    decoder *d;
    backlog waiting[2];
    bool is_adrift[2]; /* Bytes are being passed over, and have been counted. */
} hep_stream;

static probe_result probe(const uint8_t *data, size_t size) {
    if (memcmp(data, MAGIC, smaller(size, MAGIC_SIZE)) != 0) {
        return PROBE_NO;
    }
    return size >= MAGIC_SIZE ? PROBE_YES : PROBE_MAYBE;
}

static void *open_stream(consumer_context *context, channel *from) {
    (void)context;
    decoder *d = channel_decoder(from);
    hep_stream *state = budget_take(&d->memory, sizeof *state);
    if (state != NULL) {
        *state = (hep_stream){.from = from, .d = d};
    }
    return state;
}

static void lose_place(hep_stream *state, stream_side side) {
    if (!state->is_adrift[side]) {
        decoder_skip(state->d, SKIP_PARTIAL_MESSAGE);
    }
    state->is_adrift[side] = true;
}

static void take_data(void *self, stream_side side, const uint8_t *data, size_t size) {
    hep_stream *state = self;
    decoder *d = state->d;
    if (!backlog_join(&state->waiting[side], &d->memory, &data, &size)) {
        decoder_skip(d, SKIP_NO_MEMORY);
        backlog_clear(&state->waiting[side], &d->memory);
    }
    const origin carrier = channel_origin(state->from, side);
    payload rest = payload_of(data, size, 0);
    while (rest.size >= HEADER_SIZE && packet_size(rest) <= rest.size) {
        const size_t length = packet_size(rest);
        if (length == 0) {
            lose_place(state, side);
        } else {
            state->is_adrift[side] = false;
            read_packet(d, &carrier, payload_first(rest, length));
        }
        rest = payload_after(rest, larger(length, 1));
    }
    if (!backlog_keep(&state->waiting[side], &d->memory, rest.data, rest.size)) {
        decoder_skip(d, SKIP_NO_MEMORY);
    }
}

static void take_gap(void *self, stream_side side, uint64_t size) {
    (void)size;
    hep_stream *state = self;
    if (state->waiting[side].size > 0) {
        lose_place(state, side);
        backlog_clear(&state->waiting[side], &state->d->memory);
    }
}

static void close_side(void *self, stream_side side, close_cause cause) {
    (void)cause;
    take_gap(self, side, 0);
}

static void release(void *self) {
    budget_release(&((hep_stream *)self)->d->memory, self);
}

const consumer_kind hep_consumer = {.probe = probe,
                                    .open = open_stream,
                                    .data = take_data,
                                    .gap = take_gap,
                                    .close = close_side,
                                    .release = release};
