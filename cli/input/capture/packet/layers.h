/* From packets to messages. Each layer takes its header off and calls the next. */
#ifndef CLI_INPUT_CAPTURE_PACKET_LAYERS_H
#define CLI_INPUT_CAPTURE_PACKET_LAYERS_H

#include "input/capture/state/decoder.h"

enum {
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_ETHERNET = 0x6558,
    ETHERTYPE_IPV6 = 0x86dd,
    ETHERTYPE_PPP = 0x880b,
    ETHERTYPE_MPLS = 0x8847
};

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

#define IPV4_SIZE 20
#define IPV6_SIZE 40
#define UDP_SIZE 8
#define MAX_KEEP_ALIVE_SIZE 32

static inline size_t ipv4_header_size(const uint8_t *header) {
    return (size_t)(header[0] & 0x0f) * 4;
}

/* IPv6's extension headers, and AH. Each has at least 8 bytes. */
static inline bool is_extension(uint8_t protocol) {
    return protocol == PROTOCOL_HOP_BY_HOP || protocol == PROTOCOL_ROUTING ||
           protocol == PROTOCOL_FRAGMENT || protocol == PROTOCOL_AH ||
           protocol == PROTOCOL_DESTINATION;
}

static inline size_t extension_size(uint8_t protocol, const uint8_t *header) {
    if (protocol == PROTOCOL_FRAGMENT) {
        return 8;
    }
    return protocol == PROTOCOL_AH ? (header[1] + 2U) * 4 : (header[1] + 1U) * 8;
}

typedef void layer(decoder *d, payload p);

static inline void decode_after(decoder *d, payload p, size_t header_size, layer *next) {
    if (decoder_need(d, p, header_size)) {
        next(d, payload_after(p, header_size));
    }
}

/* link.c */
void decode_link(decoder *d, uint32_t link_type, payload p);
void decode_ethertype(decoder *d, uint16_t type, payload p);
layer decode_ethernet, decode_ppp, decode_mpls;

/* wifi.c */
layer decode_wifi, decode_radiotap, decode_prism, decode_avs;

/* wrapper.c */
layer decode_nflog, decode_pktap, decode_ppi;
bool is_pktap(payload p);

/* ip.c */
layer decode_ip;
void decode_protocol(decoder *d, uint8_t protocol, payload p);

/* fragment.c */
typedef struct fragment_header {
    uint32_t id;
    size_t offset;
    uint8_t protocol;
    bool is_last;
} fragment_header;
void decode_fragment(decoder *d, fragment_header header, payload p);

/* tunnel.c. The second returns false, having done nothing, if the UDP ports name no tunnel. */
layer decode_gre;
bool decode_udp_tunnel(decoder *d, payload p);

/* datagram.c. decode_datagram takes the payload of UDP, or one whole message of SCTP. */
layer decode_udp, decode_datagram;
/* sctp.c. Whether `p` is a common header and chunks, DATA among them, to the byte. */
bool is_sctp(payload p);
/* In files of their names. */
layer decode_esp, decode_exported_pdu, decode_icmp, decode_icmpv6, decode_sctp;

#endif
