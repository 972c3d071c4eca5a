/* Wireshark's "Export PDUs to File": tags, then one message that it reassembled or decrypted. */
#include "input/capture/packet/layers.h"

#define TAG_HEADER_SIZE 4

enum {
    TAG_END = 0,
    TAG_SRC_IPV4 = 20,
    TAG_DST_IPV4 = 21,
    TAG_SRC_IPV6 = 22,
    TAG_DST_IPV6 = 23,
    TAG_PORT_TYPE = 24,
    TAG_SRC_PORT = 25,
    TAG_DST_PORT = 26
};

static void read_tag(origin *where, uint16_t tag, const uint8_t *value, size_t size) {
    static const char *const transports[] = {NULL, "sctp", "tcp", "udp"};
    if (size == 16 && (tag == TAG_SRC_IPV6 || tag == TAG_DST_IPV6)) {
        endpoint_set_address(tag == TAG_SRC_IPV6 ? &where->src : &where->dst, value, size);
    } else if (size != 4) {
        return;
    } else if (tag == TAG_SRC_IPV4 || tag == TAG_DST_IPV4) {
        endpoint_set_address(tag == TAG_SRC_IPV4 ? &where->src : &where->dst, value, size);
    } else if (tag == TAG_SRC_PORT || tag == TAG_DST_PORT) {
        (tag == TAG_SRC_PORT ? &where->src : &where->dst)->port = big16(value + 2);
    } else if (tag == TAG_PORT_TYPE && big32(value) < COUNT_OF(transports)) {
        where->transport = transports[big32(value)];
    }
}

void decode_exported_pdu(decoder *d, payload p) {
    while (decoder_need(d, p, TAG_HEADER_SIZE)) {
        const uint16_t tag = big16(p.data);
        const size_t size = big16(p.data + 2);
        if (!decoder_need(d, p, TAG_HEADER_SIZE + size)) {
            return;
        }
        read_tag(&d->where, tag, p.data + TAG_HEADER_SIZE, size);
        p = payload_after(p, TAG_HEADER_SIZE + size);
        if (tag == TAG_END) {
            decode_datagram(d, p);
            return;
        }
    }
}
