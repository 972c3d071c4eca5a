/* ICMP (RFC 792) and ICMPv6 (RFC 4443). An error tells which packet did not arrive, and why. */
#include "input/capture/packet/layers.h"
#include "input/start/recognize.h"

#define ICMP_SIZE 8
#define ANY_CODE 0x100
#define SCTP_DATA_OFFSET 28 /* The common header, and that of a DATA chunk. */

typedef struct icmp_error {
    uint8_t ip_version, type;
    uint16_t code;
    /* TCP and SCTP just send smaller packets (RFC 1191), but a datagram is lost. */
    bool is_for_udp_only;
    const char *cause;
} icmp_error;

/* Redirects and source quenches are no failures. The first row that fits counts. */
static const icmp_error errors[] = {
    {4, 3, 0, false, "ICMP network unreachable"},
    {4, 3, 1, false, "ICMP host unreachable"},
    {4, 3, 2, false, "ICMP protocol unreachable"},
    {4, 3, 3, false, "ICMP port unreachable"},
    {4, 3, 4, true, "ICMP fragmentation needed"},
    {4, 3, 6, false, "ICMP network unknown"},
    {4, 3, 7, false, "ICMP host unknown"},
    {4, 3, 9, false, "ICMP network administratively prohibited"},
    {4, 3, 10, false, "ICMP host administratively prohibited"},
    {4, 3, 13, false, "ICMP communication administratively prohibited"},
    {4, 3, ANY_CODE, false, "ICMP destination unreachable"},
    {4, 11, 1, false, "ICMP fragment reassembly time exceeded"},
    {4, 11, ANY_CODE, false, "ICMP time to live exceeded"},
    {4, 12, ANY_CODE, false, "ICMP parameter problem"},
    {6, 1, 0, false, "ICMPv6 no route to destination"},
    {6, 1, 1, false, "ICMPv6 communication administratively prohibited"},
    {6, 1, 2, false, "ICMPv6 beyond scope of source address"},
    {6, 1, 3, false, "ICMPv6 address unreachable"},
    {6, 1, 4, false, "ICMPv6 port unreachable"},
    {6, 1, 5, false, "ICMPv6 source address failed policy"},
    {6, 1, 6, false, "ICMPv6 reject route to destination"},
    {6, 1, ANY_CODE, false, "ICMPv6 destination unreachable"},
    {6, 2, ANY_CODE, true, "ICMPv6 packet too big"},
    {6, 3, 1, false, "ICMPv6 fragment reassembly time exceeded"},
    {6, 3, ANY_CODE, false, "ICMPv6 hop limit exceeded"},
    {6, 4, ANY_CODE, false, "ICMPv6 parameter problem"},
};

typedef struct quote {
    origin where; /* The error's frame and time, and the quoted packet's ends. */
    uint8_t protocol;
    payload rest; /* What was sent but not quoted counts as missing. */
} quote;

/* False unless it quotes the start of a packet, up to its ports at least. */
static bool read_ip(quote *quoted, payload p) {
    const bool is_v6 = p.size > 0 && p.data[0] >> 4 == 6;
    if (p.size < (is_v6 ? IPV6_SIZE : IPV4_SIZE)) {
        return false;
    }
    const uint8_t *header = p.data;
    const size_t header_size = is_v6 ? IPV6_SIZE : ipv4_header_size(header);
    const size_t total = is_v6 ? IPV6_SIZE + (size_t)big16(header + 4) : big16(header + 2);
    if (total < header_size || (!is_v6 && (big16(header + 6) & 0x1fff) != 0)) {
        return false;
    }
    endpoint_set_address(&quoted->where.src, header + (is_v6 ? 8 : 12), is_v6 ? 16 : 4);
    endpoint_set_address(&quoted->where.dst, header + (is_v6 ? 24 : 16), is_v6 ? 16 : 4);
    quoted->protocol = header[is_v6 ? 6 : 9];
    p = payload_after(payload_first(p, total), header_size);
    while (p.size >= 8 && is_extension(quoted->protocol)) {
        const size_t size = extension_size(quoted->protocol, p.data);
        if (size > p.size || (quoted->protocol == PROTOCOL_FRAGMENT && big16(p.data + 2) >= 8)) {
            return false;
        }
        quoted->protocol = p.data[0];
        p = payload_after(p, size);
    }
    quoted->rest = p;
    return p.size >= 8;
}

static bool read_transport(quote *quoted) {
    const payload p = quoted->rest;
    size_t size = UDP_SIZE;
    if (quoted->protocol == PROTOCOL_UDP) {
        quoted->where.transport = "udp";
    } else if (quoted->protocol == PROTOCOL_TCP) {
        quoted->where.transport = "tcp";
        size = p.size > 12 ? (p.data[12] >> 4) * 4U : 20;
    } else if (quoted->protocol == PROTOCOL_SCTP && (p.size <= 12 || p.data[12] == 0)) {
        quoted->where.transport = "sctp";
        size = SCTP_DATA_OFFSET;
    } else {
        return false;
    }
    quoted->where.src.port = big16(p.data);
    quoted->where.dst.port = big16(p.data + 2);
    quoted->rest = payload_after(p, smaller(size, wire_size(p)));
    return true;
}

/* By its first bytes, or else by its port. */
static bool is_sip(const quote *quoted) {
    if (quoted->protocol == PROTOCOL_SCTP) {
        return false;
    }
    return quoted->rest.size > 0
               ? sip_probe(quoted->rest.data, quoted->rest.size) == PROBE_YES
               : quoted->where.src.port == SIP_PORT || quoted->where.dst.port == SIP_PORT;
}

static void bounce(decoder *d, uint8_t ip_version, const uint8_t *header, const quote *quoted) {
    /* A keep-alive or a bare acknowledgment must not pass for the message before it. */
    if (wire_size(quoted->rest) <= MAX_KEEP_ALIVE_SIZE) {
        return;
    }
    for (const icmp_error *error = errors; error < errors + COUNT_OF(errors); error++) {
        if (error->ip_version == ip_version && error->type == header[0] &&
            (error->code == header[1] || error->code == ANY_CODE)) {
            if (!error->is_for_udp_only || quoted->protocol == PROTOCOL_UDP) {
                sink_bounce(d->sink, &quoted->where,
                            text_from(quoted->rest.data, quoted->rest.size), error->cause);
            }
            return;
        }
    }
}

/* `length` is that of the quote if extensions follow it (RFC 4884), and otherwise 0. */
static void decode_error(decoder *d, uint8_t ip_version, payload p, size_t length) {
    quote quoted = {.where = d->where};
    const payload rest = payload_after(p, ICMP_SIZE);
    const bool is_read = read_ip(&quoted, length != 0 ? payload_first(rest, length) : rest) &&
                         read_transport(&quoted);
    if (is_read) {
        bounce(d, ip_version, p.data, &quoted);
    }
    decoder_skip(d, is_read && is_sip(&quoted) ? SKIP_ICMP_QUOTE : SKIP_OTHER_PROTOCOL);
}

/* RFC 4884 section 5: a quote that extensions follow has at least 128 bytes. */
static size_t quote_length(size_t stated) {
    return stated >= 128 ? stated : 0;
}

void decode_icmp(decoder *d, payload p) {
    const uint8_t type = p.size > ICMP_SIZE ? p.data[0] : 0;
    if (type == 3 || type == 11 || type == 12) {
        decode_error(d, 4, p, quote_length((size_t)p.data[5] * 4));
    } else if (type == 4 || type == 5) {
        decode_error(d, 4, p, 0);
    } else {
        decoder_skip(d, SKIP_OTHER_PROTOCOL);
    }
}

void decode_icmpv6(decoder *d, payload p) {
    if (p.size > ICMP_SIZE && p.data[0] < 128) {
        const bool may_extend = p.data[0] == 1 || p.data[0] == 3;
        decode_error(d, 6, p, may_extend ? quote_length((size_t)p.data[4] * 8) : 0);
    } else {
        decoder_skip(d, SKIP_OTHER_PROTOCOL);
    }
}
