/* The state of one capture, which its layers and consumers share. */
#ifndef CLI_INPUT_CAPTURE_STATE_DECODER_H
#define CLI_INPUT_CAPTURE_STATE_DECODER_H

#include "input/capture/state/flows.h"
#include "input/capture/state/payload.h"
#include "input/capture/state/reasons.h"
#include "input/common/reader.h"

#include <string.h>

/* For the state of flows, unless input_options sets max_memory. */
#define CAPTURE_DEFAULT_MAX_MEMORY ((size_t)64 * 1024 * 1024)

/* Of one packet or block that is read; others, of any size, are passed over. */
#define MAX_RECORD_SIZE ((size_t)16 * 1024 * 1024)
#define MAX_TUNNEL_DEPTH 8
#define SIP_PORT 5060

enum {
    PROTOCOL_IPV4 = 4,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_FRAGMENT = 44,
    PROTOCOL_SCTP = 132
};

struct decoder {
    const input_options *options;
    sink *sink;
    budget memory;
    flow_table flows;
    struct consumer_set *consumers; /* Between consumers_start and consumers_finish. */
    /* The packet in hand. Each IP header overwrites the addresses, so the innermost count. */
    stamp when;
    origin where;
    uint64_t stamps; /* How many have been given their `order`. */
    unsigned depth;
    uint32_t network;   /* Stands for its VLANs and overlay networks; 0 with none. */
    bool has_namesakes; /* Some TCP connections differ in their network alone. */
    /* The exported PDU last seen, and how many more copies of it are due. */
    uint64_t exported_hash;
    size_t exported_copies;
    bool has_noted_link_type, has_noted_snap_length;
    /* For framing streams; nothing in them outlasts a call. */
    sipcheck_message message;
    sipcheck_slot slots[];
};

/* To be freed, after flows_end_all. */
decoder *decoder_open(const input_options *options, sink *to);

/* A packet of which `size` bytes were captured, out of `wire`. */
static inline payload frame_of(const uint8_t *data, size_t size, size_t wire) {
    return payload_of(data, size, wire > size ? smaller(wire - size, MAX_RECORD_SIZE) : 0);
}

static inline void decoder_skip(decoder *d, skip_id reason) {
    sink_skip(d->sink, &capture_skips[reason], 1);
    if (reason >= SKIP_ENCRYPTED_ESP) {
        sink_gap(d->sink);
    }
}

/* Counts a packet that the snap length cut too short to tell what it carries. */
void decoder_skip_cut(decoder *d, const origin *where);

/* Whether `p` has `size` bytes. If not, the packet has been counted as cut or malformed. */
static inline bool decoder_need(decoder *d, payload p, size_t size) {
    if (p.size >= size) {
        return true;
    }
    if (wire_size(p) >= size) {
        decoder_skip_cut(d, &d->where);
    } else {
        decoder_skip(d, SKIP_MALFORMED);
    }
    return false;
}

/* Counts one more IP header or tunnel. False, and a counted skip, when there are too many. */
static inline bool decoder_descend(decoder *d) {
    /* The outermost IP header is no tunnel. */
    if (d->depth++ > MAX_TUNNEL_DEPTH) {
        decoder_skip(d, SKIP_TOO_DEEP);
        return false;
    }
    return true;
}

/* The rest of the packet is in this VLAN or overlay network, whose addresses may be its own. */
static inline void decoder_enter_network(decoder *d, uint32_t identifier) {
    const uint32_t prime = 16777619;
    d->network = identifier != 0 ? d->network * prime + identifier : d->network;
}

static inline origin origin_of(stamp when, endpoint src, endpoint dst, const char *transport) {
    return (origin){.frame = when.frame,
                    .seconds = when.seconds,
                    .nanoseconds = when.nanoseconds,
                    .file = when.file,
                    .src = src,
                    .dst = dst,
                    .transport = transport};
}

static inline void endpoint_set_address(endpoint *end, const uint8_t *address, size_t size) {
    /* Whole words, since a load cannot be served from several narrower stores. */
    uint64_t words[2] = {0};
    memcpy(words, address, size);
    memcpy(end->address, words, sizeof words);
    end->ip_version = size == sizeof end->address ? 6 : 4;
}

/* Reports one whole message, from where the packet in hand says. */
void decoder_deliver(decoder *d, const origin *where, payload p);

#endif
