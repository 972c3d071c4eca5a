/* Headers that a capturing system puts around a packet of another link type. */
#include "input/capture/packet/layers.h"

#define NFLOG_SIZE 4
#define NFLOG_PAYLOAD 9
#define PKTAP_MIN_SIZE 108
#define PKTAP_PACKET 1
#define PPI_SIZE 8
#define PPI_WIFI_COMMON 2
#define PPI_BAD_CHECKSUM 0x04
#define FIELD_HEADER_SIZE 4

/* Linux's netfilter log: attributes, in the byte order of the host, of which one is the packet. */
void decode_nflog(decoder *d, payload p) {
    if (!decoder_need(d, p, NFLOG_SIZE + FIELD_HEADER_SIZE)) {
        return;
    }
    p = payload_after(p, NFLOG_SIZE);
    /* The first attribute's type is a small number. */
    uint16_t (*const read16)(const uint8_t *) = p.data[2] == 0 ? big16 : little16;
    while (wire_size(p) > 0) {
        if (!decoder_need(d, p, FIELD_HEADER_SIZE)) {
            return;
        }
        const size_t size = read16(p.data);
        if (size < FIELD_HEADER_SIZE) {
            decoder_skip(d, SKIP_MALFORMED);
            return;
        }
        if (read16(p.data + 2) == NFLOG_PAYLOAD) {
            decode_ip(d, payload_after(payload_first(p, size), FIELD_HEADER_SIZE));
            return;
        }
        p = payload_after(p, smaller((size + 3) / 4 * 4, wire_size(p)));
    }
    decoder_skip(d, SKIP_NO_PAYLOAD);
}

static void decode_wrapped(decoder *d, uint32_t link_type, payload p, size_t header_size) {
    if (decoder_need(d, p, header_size) && decoder_descend(d)) {
        decode_link(d, link_type, payload_after(p, header_size));
    }
}

bool is_pktap(payload p) {
    return p.size >= 8 && little32(p.data) >= PKTAP_MIN_SIZE && little32(p.data) <= wire_size(p) &&
           little32(p.data + 4) <= PKTAP_PACKET;
}

/* Apple's: its own length, whether a packet follows, and that one's link type. */
void decode_pktap(decoder *d, payload p) {
    if (!decoder_need(d, p, PKTAP_MIN_SIZE)) {
        return;
    }
    if (!is_pktap(p)) {
        decoder_skip(d, SKIP_MALFORMED);
    } else if (little32(p.data + 4) != PKTAP_PACKET) {
        decoder_skip(d, SKIP_NO_PAYLOAD);
    } else {
        decode_wrapped(d, little32(p.data + 8), p, little32(p.data));
    }
}

/* Whether the radio says that it garbled the frame. */
static bool is_garbled(payload header) {
    const size_t flags_at = FIELD_HEADER_SIZE + 8;
    const size_t alignment = (header.data[1] & 1) != 0 ? 4 : 1;
    for (size_t at = PPI_SIZE; at + flags_at < header.size;) {
        if (little16(header.data + at) == PPI_WIFI_COMMON) {
            return (header.data[at + flags_at] & PPI_BAD_CHECKSUM) != 0;
        }
        at += (FIELD_HEADER_SIZE + little16(header.data + at + 2) + alignment - 1) / alignment *
              alignment;
    }
    return false;
}

/* Per-Packet Information. */
void decode_ppi(decoder *d, payload p) {
    if (!decoder_need(d, p, PPI_SIZE)) {
        return;
    }
    const size_t size = little16(p.data + 2);
    if (size < PPI_SIZE || is_garbled(payload_first(p, size))) {
        decoder_skip(d, SKIP_MALFORMED);
    } else {
        decode_wrapped(d, little32(p.data + 4), p, size);
    }
}
