/* ESP (RFC 4303) with NULL encryption, as IMS uses it. Nothing in the packet says that it is not
 * encrypted, or how long its check value is, so each layout is tried (RFC 5879). */
#include "input/capture/packet/layers.h"

#define ESP_SIZE 8
#define TRAILER_SIZE 2

static const struct {
    size_t vector, check;
} layouts[] = {{0, 12}, {0, 16}, {0, 24}, {0, 32}, {8, 16} /* GMAC */, {0, 0}};

static bool has_default_padding(const uint8_t *padding, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (padding[i] != i + 1) {
            return false;
        }
    }
    return true;
}

/* A length field that fits to the byte is proof enough. Where padding for traffic flow
 * confidentiality follows (RFC 4303 section 2.7), the padding proper must help. */
static bool fits(size_t length, size_t least, payload p, size_t padding) {
    return length == p.size ||
           (length >= least && length < p.size && has_default_padding(p.data + p.size, padding));
}

/* No reserved bits, and a type that is no 802.3 length. */
static bool is_gre(payload p) {
    return p.size >= 4 && (big16(p.data) & 0x4f7e) == 0 && big16(p.data + 2) >= ETHERTYPE_IPV4;
}

/* TCP, SCTP and GRE have no length field, so the padding must always help. */
static bool is_plausible(uint8_t protocol, payload p, size_t padding) {
    switch (protocol) {
    case PROTOCOL_UDP:
        return p.size >= UDP_SIZE && fits(big16(p.data + 4), UDP_SIZE, p, padding);
    case PROTOCOL_IPV4:
        return p.size >= IPV4_SIZE && p.data[0] >> 4 == 4 &&
               fits(big16(p.data + 2), IPV4_SIZE, p, padding);
    case PROTOCOL_IPV6:
        return p.size >= IPV6_SIZE && p.data[0] >> 4 == 6 &&
               fits(IPV6_SIZE + (size_t)big16(p.data + 4), IPV6_SIZE, p, padding);
    case PROTOCOL_GRE:
        return is_gre(p) && has_default_padding(p.data + p.size, padding);
    case PROTOCOL_TCP:
        return p.size >= 20 && p.data[12] >> 4 >= 5 && (p.data[12] & 0x0e) == 0 &&
               (p.data[12] >> 4) * 4U <= p.size && has_default_padding(p.data + p.size, padding);
    case PROTOCOL_SCTP:
        return p.size >= 16 && p.size % 4 == 0 && has_default_padding(p.data + p.size, padding);
    default:
        return false;
    }
}

void decode_esp(decoder *d, payload p) {
    /* The trailer tells what is inside, so a cut packet cannot be read at all. */
    if (!decoder_need(d, p, larger(wire_size(p), ESP_SIZE + TRAILER_SIZE))) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        const size_t start = ESP_SIZE + layouts[i].vector;
        if (p.size < start + TRAILER_SIZE + layouts[i].check) {
            continue;
        }
        const size_t trailer = p.size - layouts[i].check - TRAILER_SIZE;
        const size_t padding = p.data[trailer];
        const uint8_t protocol = p.data[trailer + 1];
        if (padding > trailer - start) {
            continue;
        }
        const payload inner = payload_of(p.data + start, trailer - start - padding, 0);
        if (is_plausible(protocol, inner, padding)) {
            if (decoder_descend(d)) {
                decode_protocol(d, protocol, inner);
            }
            return;
        }
    }
    decoder_skip(d, SKIP_ENCRYPTED_ESP);
}
