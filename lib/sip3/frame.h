/* SIP/3's code points, and QUIC's variable-length integers (RFC 9000 section 16). */
#ifndef SIPCHECK_SIP3_FRAME_H
#define SIPCHECK_SIP3_FRAME_H

#include "qpack/wire.h"

enum {
    FRAME_DATA = 0x00,
    FRAME_HEADERS = 0x01,
    FRAME_CANCEL = 0x02,
    FRAME_SETTINGS = 0x04,

    STREAM_TYPE_CONTROL = 0x00,
    STREAM_TYPE_ENCODER = 0x02,
    STREAM_TYPE_DECODER = 0x03,

    SETTING_TABLE_CAPACITY = 0x01,
    SETTING_MAX_SECTION_SIZE = 0x06,
    SETTING_BLOCKED_STREAMS = 0x07,

    MAX_VARINT_SIZE = 8
};

/* The two low bits of a stream ID (RFC 9000 section 2.1). */
enum {
    STREAM_BY_SERVER = 1,
    STREAM_UNIDIRECTIONAL = 2,
    STREAM_ID_TYPES = 4
};

/* False if the input ends first. */
static inline bool read_varint(wire_reader *reader, uint64_t *value) {
    if (reader->at == reader->end || reader->end - reader->at < 1 << (*reader->at >> 6)) {
        return false;
    }
    const uint8_t *end = reader->at + (1 << (*reader->at >> 6));
    for (*value = *reader->at++ & 0x3FU; reader->at < end; reader->at++) {
        *value = *value << 8 | *reader->at;
    }
    return true;
}

static inline uint8_t *write_varint(uint8_t *out, uint64_t value) {
    const unsigned log_size = value >> 6 == 0 ? 0 : value >> 14 == 0 ? 1 : value >> 30 == 0 ? 2 : 3;
    const unsigned size = 1U << log_size;
    for (unsigned i = 0; i < size; i++) {
        out[i] = (uint8_t)(value >> 8 * (size - 1 - i));
    }
    out[0] |= (uint8_t)(log_size << 6);
    return out + size;
}

/* False if the allocator fails. */
static inline bool append_frame(byte_buffer *buffer, const sipcheck_allocator *allocator,
                                uint64_t type, sipcheck_text payload) {
    if (!buffer_reserve(buffer, allocator, 2 * MAX_VARINT_SIZE + payload.size)) {
        return false;
    }
    uint8_t *out = write_varint(write_varint(buffer->data + buffer->size, type), payload.size);
    buffer->size = (size_t)((uint8_t *)copy_text(out, payload) - buffer->data);
    return true;
}

#endif
