/* IPv4 (RFC 791) and IPv6 (RFC 8200). Checksums are not checked: a capture taken on the
 * sender has them unset, since the network card fills them in. */
#include "input/capture/packet/layers.h"
#include "input/capture/stream/tcp.h"

static inline void set_addresses(decoder *d, const uint8_t *pair, size_t size) {
    endpoint_set_address(&d->where.src, pair, size);
    endpoint_set_address(&d->where.dst, pair + size, size);
    d->where.src.port = d->where.dst.port = 0;
    d->where.transport = NULL;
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

/* Takes IPv6 extension headers and AH off. False if the packet has been dealt with. */
static bool pass_extensions(decoder *d, uint8_t *protocol, payload *p) {
    while (is_extension(*protocol)) {
        if (!decoder_need(d, *p, 8)) {
            return false;
        }
        const uint8_t *header = p->data;
        const size_t size = extension_size(*protocol, header);
        if (*protocol == PROTOCOL_FRAGMENT) {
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
        [PROTOCOL_ETHERNET] = decode_ethernet, [PROTOCOL_ICMP] = decode_icmp,
        [PROTOCOL_ICMPV6] = decode_icmpv6,
    };
    if (!pass_extensions(d, &protocol, &p)) {
        return;
    }
    if (layers[protocol] != NULL) {
        layers[protocol](d, p);
    } else {
        decoder_skip(d, SKIP_OTHER_PROTOCOL);
    }
}
