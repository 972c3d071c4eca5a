/* Link layers, and the tags and labels that stand between them and IP. */
#include "input/capture/packet/layers.h"

#include <pcap/pcap.h>

#define ETHERNET_SIZE 14
#define LINK_USER_2 149
#define MAX_802_3_LENGTH 1500
#define PPPOE_SIZE 6
#define VLAN_TAG_SIZE 4
#define VLAN_ID_MASK 0x0fffU

static void decode_pppoe(decoder *d, payload p) {
    if (decoder_need(d, p, PPPOE_SIZE)) {
        decode_ppp(d, payload_after(p, PPPOE_SIZE));
    }
}

/* The size of a tag that ends with the next EtherType, or 0. */
static size_t tag_size(uint16_t type, payload p) {
    switch (type) {
    case 0x8100: /* 802.1Q */
    case 0x88a8: /* 802.1ad */
    case 0x9100: /* QinQ before 802.1ad */
    case 0x9200:
        return VLAN_TAG_SIZE;
    case 0x8926: /* Cisco VN-Tag */
        return 6;
    case 0x893f: /* 802.1BR */
        return 8;
    case 0x88e7: /* 802.1ah: a service tag and an Ethernet header */
        return 4 + ETHERNET_SIZE;
    default: /* 802.2 LLC with SNAP */
        return type <= MAX_802_3_LENGTH && p.size >= 2 && big16(p.data) == 0xaaaa ? 8 : 0;
    }
}

void decode_ethertype(decoder *d, uint16_t type, payload p) {
    for (size_t size; (size = tag_size(type, p)) != 0; p = payload_after(p, size)) {
        if (!decoder_need(d, p, size)) {
            return;
        }
        if (size == VLAN_TAG_SIZE) {
            decoder_enter_network(d, big16(p.data) & VLAN_ID_MASK);
        }
        type = big16(p.data + size - 2);
    }
    switch (type) {
    case ETHERTYPE_IPV4:
    case ETHERTYPE_IPV6:
        decode_ip(d, p);
        break;
    case ETHERTYPE_MPLS:
    case ETHERTYPE_MPLS + 1:
        decode_mpls(d, p);
        break;
    case 0x8864:
        decode_pppoe(d, p);
        break;
    default:
        decoder_skip(d, SKIP_NOT_IP);
    }
}

static void decode_typed_header(decoder *d, payload p, size_t size, size_t type_offset) {
    if (decoder_need(d, p, size)) {
        decode_ethertype(d, big16(p.data + type_offset), payload_after(p, size));
    }
}

void decode_ethernet(decoder *d, payload p) {
    decode_typed_header(d, p, ETHERNET_SIZE, 12);
}

/* RFC 1661, with or without RFC 1662's address and control bytes. */
void decode_ppp(decoder *d, payload p) {
    if (p.size >= 2 && big16(p.data) == 0xff03) {
        p = payload_after(p, 2);
    }
    if (!decoder_need(d, p, 2)) {
        return;
    }
    const bool is_compressed = (p.data[0] & 1) != 0;
    const uint16_t protocol = is_compressed ? p.data[0] : big16(p.data);
    p = payload_after(p, is_compressed ? 1 : 2);
    if (protocol == 0x21 || protocol == 0x57) {
        decode_ip(d, p);
    } else if (protocol == 0x281 || protocol == 0x283) {
        decode_mpls(d, p);
    } else {
        decoder_skip(d, SKIP_NOT_IP);
    }
}

/* Whether an IP header here gives about the length that there is. */
static bool fits_ip(payload p) {
    const size_t max_padding = 64;
    if (p.size < 6 || (p.data[0] >> 4 != 4 && p.data[0] >> 4 != 6)) {
        return false;
    }
    const size_t size = p.data[0] >> 4 == 4 ? big16(p.data + 2) : 40U + big16(p.data + 4);
    return size <= wire_size(p) && size + max_padding >= wire_size(p);
}

static bool fits_ethernet(payload p) {
    if (p.size < ETHERNET_SIZE) {
        return false;
    }
    const uint16_t type = big16(p.data + 12);
    return type == ETHERTYPE_IPV4 || type == ETHERTYPE_IPV6 || type == 0x8100 || type == 0x88a8 ||
           type == 0x8864;
}

/* Labels do not say what they carry: IP, or an Ethernet pseudowire (RFC 4448) with or without a
 * control word. */
void decode_mpls(decoder *d, payload p) {
    for (bool is_bottom = false; !is_bottom; p = payload_after(p, 4)) {
        if (!decoder_need(d, p, 5)) {
            return;
        }
        is_bottom = (p.data[2] & 1) != 0;
    }
    if (p.data[0] >> 4 == 0 && p.size >= 4 && fits_ethernet(payload_after(p, 4))) {
        p = payload_after(p, 4);
    } else if (fits_ip(p) || !fits_ethernet(p)) {
        decode_ip(d, p);
        return;
    }
    if (decoder_descend(d)) {
        decode_ethernet(d, p);
    }
}

/* The address family's value and byte order differ between systems; IP's version tells as well. */
static void decode_loopback(decoder *d, payload p) {
    if (decoder_need(d, p, 4)) {
        decode_ip(d, payload_after(p, 4));
    }
}

static void decode_cooked(decoder *d, payload p) {
    decode_typed_header(d, p, 16, 14);
}

static void decode_cooked_v2(decoder *d, payload p) {
    decode_typed_header(d, p, 20, 0);
}

static void decode_cisco_hdlc(decoder *d, payload p) {
    decode_typed_header(d, p, 4, 2);
}

/* A serial line carries PPP or Cisco's HDLC (RFC 1547 section 4.3.1); the address tells which. */
static void decode_serial(decoder *d, payload p) {
    const bool is_cisco = p.size > 0 && (p.data[0] == 0x0f || p.data[0] == 0x8f);
    (is_cisco ? decode_cisco_hdlc : decode_ppp)(d, p);
}

static const struct {
    uint32_t type;
    layer *decode;
} links[] = {
    {1, decode_ethernet},    {113, decode_cooked},
    {276, decode_cooked_v2}, {0, decode_loopback},
    {108, decode_loopback},  {101, decode_ip},
    {12, decode_ip},         {14, decode_ip},
    {228, decode_ip},        {229, decode_ip},
    {9, decode_serial},      {50, decode_serial},
    {51, decode_pppoe},      {104, decode_cisco_hdlc},
    {219, decode_mpls},      {252, decode_exported_pdu},
    {239, decode_nflog},     {258, decode_pktap},
    {192, decode_ppi},       {105, decode_wifi},
    {127, decode_radiotap},  {119, decode_prism},
    {163, decode_avs},
};

void decode_link(decoder *d, uint32_t link_type, payload p) {
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        if (links[i].type == link_type) {
            links[i].decode(d, p);
            return;
        }
    }
    /* macOS writes pktap under a number that is meant for private use. */
    if (link_type == LINK_USER_2 && is_pktap(p)) {
        decode_pktap(d, p);
        return;
    }
    decoder_skip(d, SKIP_LINK_TYPE);
    if (!d->has_noted_link_type) {
        d->has_noted_link_type = true;
        const char *name = pcap_datalink_val_to_description((int)link_type);
        sink_report(d->sink, &d->where, &capture_rule_list[RULE_LINK_TYPE],
                    "link type %u (%s) is not supported; %s", (unsigned)link_type,
                    name != NULL ? name : "unknown", capture_skips[SKIP_LINK_TYPE].hint);
    }
}
