/* Wireshark's "Export PDUs to File": tags, then one message that it reassembled or decrypted. */
#include "base/view.h"
#include "input/capture/packet/layers.h"
#include "input/start/recognize.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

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

/* The size of the message that starts `p`, if it is whole and sound in length. Otherwise 0. */
static size_t message_size(decoder *d, payload p) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_STREAM;
    options.max_size = input_max_size(d->options);
    sipcheck_parse(&d->message, d->slots, input_max_headers(d->options), p.data, p.size, &options);
    return d->message.fault == SIPCHECK_FAULT_NONE ? d->message.consumed : 0;
}

/* tshark 4.0 exports all of a TCP segment for each message that ends in it. `whole` has the tags.
 */
static void decode_segment(decoder *d, payload whole, payload p) {
    if (d->exported_copies > 0 && XXH3_64bits(whole.data, whole.size) == d->exported_hash) {
        d->exported_copies--;
        decoder_skip(d, SKIP_DUPLICATE);
        return;
    }
    size_t count = 0;
    for (size_t size; (size = message_size(d, p)) != 0; count++) {
        /* Keep-alives may stand between messages. */
        const size_t next = size + view_span(text_from(p.data + size, p.size - size), is_line_end);
        if (next == p.size || start_line_probe(p.data + next, p.size - next) == PROBE_NO) {
            p = next == p.size && p.missing == 0 ? payload_first(p, size) : p;
            break;
        }
        decode_datagram(d, payload_first(p, size));
        p = payload_after(p, next);
    }
    /* A message that goes on in the next segment is exported again once it is whole. */
    const bool is_unfinished = count > 0 && (d->message.fault == SIPCHECK_FAULT_BODY_SHORT ||
                                             d->message.fault == SIPCHECK_FAULT_NO_EMPTY_LINE);
    if (is_unfinished) {
        decoder_skip(d, SKIP_PARTIAL_MESSAGE);
    } else {
        decode_datagram(d, p);
    }
    d->exported_copies = count - is_unfinished;
    d->exported_hash = count > 0 ? XXH3_64bits(whole.data, whole.size) : 0;
}

void decode_exported_pdu(decoder *d, payload p) {
    const payload whole = p;
    while (decoder_need(d, p, TAG_HEADER_SIZE)) {
        const uint16_t tag = big16(p.data);
        const size_t size = big16(p.data + 2);
        if (!decoder_need(d, p, TAG_HEADER_SIZE + size)) {
            return;
        }
        read_tag(&d->where, tag, p.data + TAG_HEADER_SIZE, size);
        p = payload_after(p, TAG_HEADER_SIZE + size);
        if (tag == TAG_END) {
            if (d->where.transport != NULL && strcmp(d->where.transport, "tcp") == 0) {
                decode_segment(d, whole, p);
            } else {
                decode_datagram(d, p);
            }
            return;
        }
    }
}
