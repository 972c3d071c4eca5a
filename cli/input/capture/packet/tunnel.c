/* GRE with ERSPAN, and the tunnels that run over UDP. */
#include "input/capture/packet/layers.h"

enum {
    GRE_CHECKSUM = 0x8000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGMENT = 0x0080, /* PPTP's version 1 only. */
    ETHERTYPE_ERSPAN = 0x88be,
    ETHERTYPE_ERSPAN_III = 0x22eb
};

/* As decode_ethertype, with the types that only tunnels use. */
static void decode_carried(decoder *d, uint16_t type, payload p) {
    if (type == ETHERTYPE_ETHERNET) {
        decode_ethernet(d, p);
    } else if (type == ETHERTYPE_PPP) {
        decode_ppp(d, p);
    } else {
        decode_ethertype(d, type, p);
    }
}

static void decode_erspan_iii(decoder *d, payload p) {
    if (decoder_need(d, p, 12)) {
        const bool has_subheader = (p.data[11] & 1) != 0;
        const bool is_ip = (p.data[10] >> 2 & 0x1f) == 2;
        decode_after(d, p, has_subheader ? 20 : 12, is_ip ? decode_ip : decode_ethernet);
    }
}

/* RFC 2784, RFC 2890 and RFC 2637. */
void decode_gre(decoder *d, payload p) {
    if (!decoder_need(d, p, 4)) {
        return;
    }
    const uint16_t flags = big16(p.data);
    const uint16_t type = big16(p.data + 2);
    const unsigned options = GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE | GRE_ACKNOWLEDGMENT;
    const size_t size = 4 + 4 * (size_t)__builtin_popcount(flags & options);
    if (!decoder_need(d, p, size)) {
        return;
    }
    p = payload_after(p, size);
    if (p.size == 0 && p.missing == 0) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    } else if (type == ETHERTYPE_ERSPAN) {
        /* Type I has neither a sequence number nor a header. */
        decode_after(d, p, (flags & GRE_SEQUENCE) != 0 ? 8 : 0, decode_ethernet);
    } else if (type == ETHERTYPE_ERSPAN_III) {
        decode_erspan_iii(d, p);
    } else {
        decode_carried(d, type, p);
    }
}

/* RFC 7348, and the Generic Protocol Extension, whose P flag names what follows. */
static void decode_vxlan(decoder *d, payload p) {
    const bool is_ip = (p.data[0] & 0x04) != 0 && (p.data[3] == 1 || p.data[3] == 2);
    decoder_enter_network(d, big32(p.data + 4) >> 8);
    decode_after(d, p, 8, is_ip ? decode_ip : decode_ethernet);
}

/* RFC 8926 */
static void decode_geneve(decoder *d, payload p) {
    const size_t size = 8 + (size_t)(p.data[0] & 0x3f) * 4;
    decoder_enter_network(d, big32(p.data + 4) >> 8);
    if (decoder_need(d, p, size)) {
        decode_carried(d, big16(p.data + 2), payload_after(p, size));
    }
}

/* 3GPP TS 29.281 section 5 */
static void decode_gtp(decoder *d, payload p) {
    const uint8_t user_data = 0xff;
    if (p.data[1] != user_data) {
        decoder_skip(d, SKIP_NOT_SIP);
        return;
    }
    size_t size = (p.data[0] & 0x07) != 0 ? 12 : 8;
    if (!decoder_need(d, p, size + 1)) {
        return;
    }
    /* Each extension starts with its length in words, and ends with the type of the next. */
    while ((p.data[0] & 0x04) != 0 && p.data[size - 1] != 0) {
        if (p.data[size] == 0) {
            decoder_skip(d, SKIP_MALFORMED);
            return;
        }
        size += (size_t)p.data[size] * 4;
        if (!decoder_need(d, p, size + 1)) {
            return;
        }
    }
    decode_ip(d, payload_after(p, size));
}

/* RFC 3948: four zero bytes mark IKE. */
static void decode_esp_in_udp(decoder *d, payload p) {
    if (big32(p.data) == 0) {
        decoder_skip(d, SKIP_NOT_SIP);
    } else {
        decode_esp(d, p);
    }
}

/* RFC 2661 section 3.1, data messages. */
static void decode_l2tp(decoder *d, payload p) {
    const uint8_t flags = p.data[0];
    size_t size = 6U + ((flags & 0x40) != 0 ? 2U : 0U) + ((flags & 0x08) != 0 ? 4U : 0U);
    if ((flags & 0x02) != 0) {
        if (!decoder_need(d, p, size + 2)) {
            return;
        }
        size += 2U + big16(p.data + size);
    }
    decode_after(d, p, size, decode_ppp);
}

/* TZSP, in which MikroTik routers mirror Ethernet frames: tags up to an end tag, then the frame. */
static void decode_tzsp(decoder *d, payload p) {
    const uint8_t padding = 0;
    const uint8_t end = 1;
    for (size_t at = 4; decoder_need(d, p, at + 2);) {
        if (p.data[at] == end) {
            decode_ethernet(d, payload_after(p, at + 1));
            return;
        }
        at += p.data[at] == padding ? 1 : 2U + p.data[at + 1];
    }
}

/* A tunnel is told by its port and by the fixed bits among its first four bytes. */
#define MIN_TUNNEL_SIZE 8
static const struct {
    uint16_t port;
    uint32_t mask, bits;
    layer *decode;
} udp_tunnels[] = {
    {2152, 0xf0000000, 0x30000000, decode_gtp},
    {4789, 0x08000000, 0x08000000, decode_vxlan},
    {4790, 0x08000000, 0x08000000, decode_vxlan},
    {8472, 0x08000000, 0x08000000, decode_vxlan}, /* Linux's default. */
    {6081, 0xc0000000, 0, decode_geneve},
    {4500, 0, 0, decode_esp_in_udp},
    {4754, 0x40070000, 0, decode_gre},
    {6635, 0, 0, decode_mpls},
    {1701, 0x800f0000, 0x00020000, decode_l2tp},
    {9899, 0, 0, decode_sctp}, /* RFC 6951 */
    {37008, 0xfffeffff, 0x01000001, decode_tzsp},
};

static inline bool decode_by_port(decoder *d, uint16_t port, payload p) {
    /* Every RTP packet comes this way. Unrolled, the table turns into comparisons. */
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(udp_tunnels); i++) {
        if (udp_tunnels[i].port == port &&
            (big32(p.data) & udp_tunnels[i].mask) == udp_tunnels[i].bits) {
            udp_tunnels[i].decode(d, p);
            return true;
        }
    }
    return false;
}

bool decode_udp_tunnel(decoder *d, payload p) {
    return p.size >= MIN_TUNNEL_SIZE &&
           (decode_by_port(d, d->where.dst.port, p) || decode_by_port(d, d->where.src.port, p));
}
