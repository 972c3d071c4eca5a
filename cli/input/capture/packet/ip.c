/* IPv4 (RFC 791), IPv6 (RFC 8200) and ICMP. Checksums are not checked: a capture taken on the
 * sender has them unset, since the network card fills them in. */
#include "input/capture/packet/layers.h"
#include "input/capture/stream/tcp.h"
#include "input/start/recognize.h"

#define IPV4_SIZE 20
#define IPV6_SIZE 40
#define ICMP_SIZE 8

enum {
    PROTOCOL_HOP_BY_HOP = 0,
    PROTOCOL_ICMP = 1,
    PROTOCOL_ROUTING = 43,
    PROTOCOL_GRE = 47,
    PROTOCOL_ESP = 50,
    PROTOCOL_AH = 51,
    PROTOCOL_ICMPV6 = 58,
    PROTOCOL_DESTINATION = 60,
    PROTOCOL_MPLS = 137,
    PROTOCOL_ETHERNET = 143
};

static inline void set_addresses(decoder *d, const uint8_t *pair, size_t size) {
    endpoint_set_address(&d->where.src, pair, size);
    endpoint_set_address(&d->where.dst, pair + size, size);
    d->where.src.port = d->where.dst.port = 0;
    d->where.transport = NULL;
}

static size_t ipv4_header_size(const uint8_t *header) {
    return (size_t)(header[0] & 0x0f) * 4;
}

static void decode_ipv4(decoder *d, payload p) {
    if (!decoder_need(d, p, IPV4_SIZE) || !decoder_need(d, p, ipv4_header_size(p.data))) {
        return;
    }
    const uint8_t *header = p.data;
    /* Segmentation offload leaves the length at 0. */
    const size_t total = big16(header + 2) != 0 ? big16(header + 2) : wire_size(p);
    if (ipv4_header_size(header) < IPV4_SIZE || total < ipv4_header_size(header)) {
        decoder_skip(d, SKIP_MALFORMED);
        return;
    }
    set_addresses(d, header + 12, 4);
    p = payload_after(payload_first(p, total), ipv4_header_size(header));
    const uint16_t place = big16(header + 6);
    if ((place & 0x3fff) == 0) {
        decode_protocol(d, header[9], p);
        return;
    }
    const fragment_header fragment = {.id = big16(header + 4),
                                      .offset = (size_t)(place & 0x1fff) * 8,
                                      .protocol = header[9],
                                      .is_last = (place & 0x2000) == 0};
    decode_fragment(d, fragment, p);
}

static void decode_ipv6(decoder *d, payload p) {
    if (!decoder_need(d, p, IPV6_SIZE)) {
        return;
    }
    const uint8_t *header = p.data;
    set_addresses(d, header + 8, 16);
    p = payload_after(p, IPV6_SIZE);
    /* 0 in a jumbogram, and with segmentation offload. */
    const size_t size = big16(header + 4);
    decode_protocol(d, header[6], size != 0 ? payload_first(p, size) : p);
}

void decode_ip(decoder *d, payload p) {
    if (!decoder_need(d, p, 1) || !decoder_descend(d)) {
        return;
    }
    if (p.data[0] >> 4 == 4) {
        decode_ipv4(d, p);
    } else if (p.data[0] >> 4 == 6) {
        decode_ipv6(d, p);
    } else {
        decoder_skip(d, SKIP_NOT_IP);
    }
}

/* Whether the packet that an ICMP error quotes is SIP, by its first bytes or else by its port. */
static bool quotes_sip(payload p) {
    if (p.size < IPV4_SIZE) {
        return false;
    }
    const bool is_v6 = p.data[0] >> 4 == 6;
    const uint8_t protocol = p.data[is_v6 ? 6 : 9];
    p = payload_after(p, smaller(p.size, is_v6 ? IPV6_SIZE : ipv4_header_size(p.data)));
    if (p.size < 8 || (protocol != PROTOCOL_UDP && protocol != PROTOCOL_TCP)) {
        return false;
    }
    const size_t header = protocol == PROTOCOL_TCP && p.size > 12 ? (p.data[12] >> 4) * 4U : 8;
    if (p.size <= header) {
        return big16(p.data) == SIP_PORT || big16(p.data + 2) == SIP_PORT;
    }
    return sip_probe(p.data + header, p.size - header) == PROBE_YES;
}

static void decode_icmp(decoder *d, bool is_v6, payload p) {
    bool is_quote = false;
    if (p.size > ICMP_SIZE) {
        const uint8_t type = p.data[0];
        const bool is_error =
            is_v6 ? type < 128 : (type >= 3 && type <= 5) || type == 11 || type == 12;
        is_quote = is_error && quotes_sip(payload_after(p, ICMP_SIZE));
    }
    decoder_skip(d, is_quote ? SKIP_ICMP_QUOTE : SKIP_OTHER_PROTOCOL);
}

static bool is_extension(uint8_t protocol) {
    return protocol == PROTOCOL_HOP_BY_HOP || protocol == PROTOCOL_ROUTING ||
           protocol == PROTOCOL_FRAGMENT || protocol == PROTOCOL_AH ||
           protocol == PROTOCOL_DESTINATION;
}

/* Takes IPv6 extension headers and AH off. False if the packet has been dealt with. */
static bool pass_extensions(decoder *d, uint8_t *protocol, payload *p) {
    while (is_extension(*protocol)) {
        if (!decoder_need(d, *p, 8)) {
            return false;
        }
        const uint8_t *header = p->data;
        size_t size = *protocol == PROTOCOL_AH ? (header[1] + 2U) * 4 : (header[1] + 1U) * 8;
        if (*protocol == PROTOCOL_FRAGMENT) {
            size = 8;
            const fragment_header fragment = {.id = big32(header + 4),
                                              .offset = big16(header + 2) & 0xfff8U,
                                              .protocol = header[0],
                                              .is_last = (header[3] & 1) == 0};
            /* An atomic fragment stands alone (RFC 6946). */
            if (fragment.offset != 0 || !fragment.is_last) {
                decode_fragment(d, fragment, payload_after(*p, size));
                return false;
            }
        }
        if (!decoder_need(d, *p, size)) {
            return false;
        }
        *protocol = header[0];
        *p = payload_after(*p, size);
    }
    return true;
}

void decode_protocol(decoder *d, uint8_t protocol, payload p) {
    static layer *const layers[UINT8_MAX + 1] = {
        [PROTOCOL_IPV4] = decode_ip,           [PROTOCOL_TCP] = decode_tcp,
        [PROTOCOL_UDP] = decode_udp,           [PROTOCOL_IPV6] = decode_ip,
        [PROTOCOL_GRE] = decode_gre,           [PROTOCOL_ESP] = decode_esp,
        [PROTOCOL_SCTP] = decode_sctp,         [PROTOCOL_MPLS] = decode_mpls,
        [PROTOCOL_ETHERNET] = decode_ethernet,
    };
    if (!pass_extensions(d, &protocol, &p)) {
        return;
    }
    if (layers[protocol] != NULL) {
        layers[protocol](d, p);
    } else if (protocol == PROTOCOL_ICMP || protocol == PROTOCOL_ICMPV6) {
        decode_icmp(d, protocol == PROTOCOL_ICMPV6, p);
    } else {
        decoder_skip(d, SKIP_OTHER_PROTOCOL);
    }
}
