/* UDP, and what to make of a payload that is a message by itself. */
#include "input/capture/hep/hep.h"
#include "input/capture/packet/layers.h"
#include "input/capture/proxy/proxy.h"
#include "input/start/recognize.h"

#include <string.h>

#define STUN_COOKIE 0x2112a442

/* Such a flow exists for each pair of endpoints that has exchanged SIP. */
static const flow_kind sip_flow = {.is_two_way = true, .size = sizeof(flow)};

static bool is_on_sip_port(const decoder *d) {
    return d->where.src.port == SIP_PORT || d->where.dst.port == SIP_PORT;
}

static void remember_flow(decoder *d) {
    if (!is_on_sip_port(d)) {
        flow *known = flow_get(d, &d->where, (flow_key){.kind = &sip_flow}, QUEUE_DATAGRAMS);
        if (known != NULL) {
            flow_touch(d, known, QUEUE_DATAGRAMS);
        }
    }
}

static bool is_sip_flow(decoder *d) {
    return is_on_sip_port(d) || flow_find(d, &d->where, (flow_key){.kind = &sip_flow}) != NULL;
}

/* Words and an empty line: more than any keep-alive has. */
static bool is_bare_start_line(payload p) {
    return p.size > 4 && memcmp(p.data + p.size - 4, "\r\n\r\n", 4) == 0 &&
           memchr(p.data, ' ', p.size) != NULL && is_text(p.data, p.size);
}

/* What else comes between endpoints that speak SIP. Phones keep NAT bindings alive with line ends,
 * spaces, NULs, a word or two, or STUN (RFC 5626 section 4.4.2). */
static void decode_on_sip_flow(decoder *d, payload p) {
    const bool is_empty = is_filler(p.data, p.size);
    if (!is_empty && (has_sip_header(p.data, p.size) || is_bare_start_line(p))) {
        decoder_deliver(d, &d->where, p);
    } else if (p.missing != 0) {
        decoder_skip_cut(d, &d->where);
    } else if (is_empty || p.size <= MAX_KEEP_ALIVE_SIZE || big32(p.data + 4) == STUN_COOKIE) {
        decoder_skip(d, SKIP_KEEP_ALIVE);
    } else {
        /* RFC 3320 section 7 */
        decoder_skip(d, p.data[0] >= 0xf8 ? SKIP_SIGCOMP : SKIP_NOT_SIP);
    }
}

static void decode_content(decoder *d, payload p, bool may_be_tunnel) {
    const probe_result result = sip_probe(p.data, p.size);
    if (result == PROBE_YES) {
        remember_flow(d);
        decoder_deliver(d, &d->where, p);
    } else if (is_hep(p)) {
        decode_hep(d, p);
    } else if (may_be_tunnel && decode_udp_tunnel(d, p)) {
        return;
    } else if (may_be_tunnel && is_sctp(p)) {
        decode_sctp(d, p); /* RFC 6951 lets the hosts choose any port. */
    } else if (is_sip_flow(d)) {
        decode_on_sip_flow(d, p);
    } else if (result == PROBE_MAYBE && p.missing != 0) {
        decoder_skip_cut(d, &d->where);
    } else {
        decoder_skip(d, SKIP_NOT_SIP);
    }
}

void decode_datagram(decoder *d, payload p) {
    decode_content(d, p, false);
}

void decode_udp(decoder *d, payload p) {
    if (!decoder_need(d, p, UDP_SIZE)) {
        return;
    }
    /* 0 in a jumbogram (RFC 2675). */
    const size_t size = big16(p.data + 4) != 0 ? big16(p.data + 4) : wire_size(p);
    if (size < UDP_SIZE) {
        decoder_skip(d, SKIP_MALFORMED);
        return;
    }
    d->where.src.port = big16(p.data);
    d->where.dst.port = big16(p.data + 2);
    d->where.transport = "udp";
    p = payload_after(payload_first(p, size), UDP_SIZE);
    if (p.size > 0 && (p.data[0] == '\r' || p.data[0] == 'P')) {
        p = payload_after(p, proxy_take_header(p, &d->where));
    }
    decode_content(d, p, true);
}
