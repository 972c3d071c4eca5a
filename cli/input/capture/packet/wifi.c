/* IEEE 802.11 data frames in the clear, and the radio headers that stand before them. */
#include "input/capture/packet/layers.h"

#define HEADER_SIZE 24
#define ADDRESS_SIZE 6
#define SNAP_SIZE 8
#define SUBFRAME_HEADER_SIZE 14
#define CIPHER_HEADER_SIZE 8
#define RADIOTAP_SIZE 8
#define AVS_MAGIC 0x8021100 /* And a digit for the version. */

enum {
    /* The first byte of the frame control field. */
    KIND_MASK = 0x0f,
    KIND_DATA = 0x08,
    SUBTYPE_EMPTY = 0x40,
    SUBTYPE_QOS = 0x80,
    /* The second. */
    FLAGS_FOUR_ADDRESSES = 0x03,
    FLAG_PROTECTED = 0x40,
    FLAG_ORDER = 0x80,
    QOS_AGGREGATE = 0x80,
    RADIOTAP_HAS_TIME = 0x01,
    RADIOTAP_HAS_FLAGS = 0x02,
    RADIOTAP_BAD_CHECKSUM = 0x40
};

/* RFC 1042, or IEEE 802.1H. */
static bool is_snap_at(payload p, size_t at) {
    return at + SNAP_SIZE <= p.size && memcmp(p.data + at, "\xaa\xaa\x03\0\0", 5) == 0;
}

/* Where the SNAP header is: at the start, or after a mesh control field. SIZE_MAX if nowhere. */
static size_t find_snap(payload p) {
    if (is_snap_at(p, 0)) {
        return 0;
    }
    const size_t mesh_size = p.size > 0 && p.data[0] <= 2 ? ADDRESS_SIZE * (p.data[0] + 1U) : 0;
    return is_snap_at(p, mesh_size) ? mesh_size : SIZE_MAX;
}

static void decode_msdu(decoder *d, payload p) {
    const size_t at = find_snap(p);
    if (at != SIZE_MAX) {
        decode_ethertype(d, big16(p.data + at + SNAP_SIZE - 2), payload_after(p, at + SNAP_SIZE));
    } else if (p.missing != 0) {
        decoder_skip_cut(d, &d->where);
    } else {
        decoder_skip(d, SKIP_NOT_IP);
    }
}

/* An A-MSDU. What is too short for a subframe at its end is the frame's checksum. */
static void decode_aggregate(decoder *d, payload p) {
    const unsigned depth = d->depth;
    const uint32_t network = d->network;
    while (wire_size(p) >= SUBFRAME_HEADER_SIZE + SNAP_SIZE &&
           decoder_need(d, p, SUBFRAME_HEADER_SIZE)) {
        const size_t size = SUBFRAME_HEADER_SIZE + (size_t)big16(p.data + 12);
        d->depth = depth;
        d->network = network;
        decode_msdu(d, payload_after(payload_first(p, size), SUBFRAME_HEADER_SIZE));
        p = payload_after(p, smaller((size + 3) / 4 * 4, wire_size(p)));
    }
}

void decode_wifi(decoder *d, payload p) {
    if (!decoder_need(d, p, 2)) {
        return;
    }
    const uint8_t kind = p.data[0];
    const uint8_t flags = p.data[1];
    if ((kind & KIND_MASK) != KIND_DATA || (kind & SUBTYPE_EMPTY) != 0) {
        decoder_skip(d, SKIP_NOT_IP);
        return;
    }
    const bool has_qos = (kind & SUBTYPE_QOS) != 0;
    const size_t qos_at =
        HEADER_SIZE + ((flags & FLAGS_FOUR_ADDRESSES) == FLAGS_FOUR_ADDRESSES ? ADDRESS_SIZE : 0);
    const size_t size = qos_at + (!has_qos ? 0 : (flags & FLAG_ORDER) != 0 ? 6 : 2);
    if (!decoder_need(d, p, size)) {
        return;
    }
    const bool is_aggregate = has_qos && (p.data[qos_at] & QOS_AGGREGATE) != 0;
    /* Some drivers pad the header to whole words. Some decrypt, but leave the cipher's header. */
    const size_t padded = (size + 3) / 4 * 4;
    const size_t starts[] = {size, padded, size + CIPHER_HEADER_SIZE, padded + CIPHER_HEADER_SIZE};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const size_t first = starts[i] + (is_aggregate ? SUBFRAME_HEADER_SIZE : 0);
        if (first <= p.size && find_snap(payload_after(p, first)) != SIZE_MAX) {
            (is_aggregate ? decode_aggregate : decode_msdu)(d, payload_after(p, starts[i]));
            return;
        }
    }
    if ((flags & FLAG_PROTECTED) != 0) {
        decoder_skip(d, SKIP_ENCRYPTED_WIFI);
    } else if (p.missing != 0) {
        decoder_skip_cut(d, &d->where);
    } else {
        decoder_skip(d, SKIP_NOT_IP);
    }
}

/* Whether the radio says that it garbled the frame. Words that say which fields are present come
 * first, then the time, aligned to its 8 bytes, and then the flags. */
static bool is_garbled(payload header) {
    const uint8_t present = header.data[4];
    size_t at = RADIOTAP_SIZE;
    while (at < header.size && (header.data[at - 1] & 0x80) != 0) {
        at += 4;
    }
    at = (present & RADIOTAP_HAS_TIME) != 0 ? (at + 7) / 8 * 8 + 8 : at;
    return (present & RADIOTAP_HAS_FLAGS) != 0 && at < header.size &&
           (header.data[at] & RADIOTAP_BAD_CHECKSUM) != 0;
}

void decode_radiotap(decoder *d, payload p) {
    if (!decoder_need(d, p, RADIOTAP_SIZE)) {
        return;
    }
    const size_t size = little16(p.data + 2);
    if (size < RADIOTAP_SIZE || is_garbled(payload_first(p, size))) {
        decoder_skip(d, SKIP_MALFORMED);
    } else {
        decode_after(d, p, size, decode_wifi);
    }
}

void decode_avs(decoder *d, payload p) {
    if (decoder_need(d, p, 8)) {
        decode_after(d, p, big32(p.data + 4), decode_wifi);
    }
}

/* Its length is in the host's byte order. Some drivers write AVS under this link type. */
void decode_prism(decoder *d, payload p) {
    if (decoder_need(d, p, 8)) {
        const bool is_big_endian = big32(p.data) >> 4 == AVS_MAGIC || big16(p.data + 4) == 0;
        decode_after(d, p, is_big_endian ? big32(p.data + 4) : little32(p.data + 4), decode_wifi);
    }
}
