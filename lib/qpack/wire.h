/* QPACK's integers, strings and instruction codes (RFC 9204 section 4). */
#ifndef SIPCHECK_QPACK_WIRE_H
#define SIPCHECK_QPACK_WIRE_H

#include "qpack/buffer.h"

#include <sipcheck/qpack.h>

#define MAX_INTEGER ((UINT64_C(1) << 62) - 1)

enum {
    MAX_INTEGER_SIZE = 10
};

/* The leading bits of each form, with its flags. The bits below them start an integer. */
enum {
    INSERT_WITH_NAME_REFERENCE = 0x80,
    INSERT_STATIC_FLAG = 0x40,
    INSERT_WITH_LITERAL_NAME = 0x40,
    SET_CAPACITY = 0x20,
    DUPLICATE = 0x00,

    SECTION_ACKNOWLEDGMENT = 0x80,
    STREAM_CANCELLATION = 0x40,
    INSERT_COUNT_INCREMENT = 0x00,

    BASE_SIGN_FLAG = 0x80,
    INDEXED = 0x80,
    INDEXED_STATIC_FLAG = 0x40,
    NAME_REFERENCE = 0x40,
    NAME_REFERENCE_NEVER_FLAG = 0x20,
    NAME_REFERENCE_STATIC_FLAG = 0x10,
    LITERAL_NAME = 0x20,
    LITERAL_NAME_NEVER_FLAG = 0x10,
    INDEXED_POST_BASE = 0x10,
    POST_BASE_NAME_REFERENCE = 0x00,
    POST_BASE_NEVER_FLAG = 0x08
};

typedef struct wire_reader {
    const uint8_t *at, *end;
} wire_reader;

/* A string literal as it stands in the input. */
typedef struct wire_string {
    const uint8_t *data;
    size_t size;
    bool is_huffman;
} wire_string;

/* Returns SIPCHECK_OK, SIPCHECK_NEED_MORE, or SIPCHECK_OVER_LIMIT beyond 62 bits or 10 bytes. */
static inline sipcheck_result read_integer(wire_reader *reader, unsigned prefix_bits,
                                           uint64_t *value) {
    const unsigned full = (1U << prefix_bits) - 1;
    *value = 0;
    if (reader->at == reader->end) {
        return SIPCHECK_NEED_MORE;
    }
    *value = *reader->at++ & full;
    if (*value < full) {
        return SIPCHECK_OK;
    }
    for (unsigned shift = 0; shift < 63; shift += 7) {
        if (reader->at == reader->end) {
            return SIPCHECK_NEED_MORE;
        }
        const uint8_t byte = *reader->at++;
        *value += (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return *value <= MAX_INTEGER ? SIPCHECK_OK : SIPCHECK_OVER_LIMIT;
        }
    }
    return SIPCHECK_OVER_LIMIT;
}

/* `prefix_bits` are those of the length, below the Huffman flag. As read_integer; a length beyond
 * `max_size` is over the limit too. */
static inline sipcheck_result read_string(wire_reader *reader, unsigned prefix_bits,
                                          uint64_t max_size, wire_string *string) {
    const uint8_t *first = reader->at;
    uint64_t size;
    const sipcheck_result result = read_integer(reader, prefix_bits, &size);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (size > max_size) {
        return SIPCHECK_OVER_LIMIT;
    }
    if (size > (uint64_t)(reader->end - reader->at)) {
        return SIPCHECK_NEED_MORE;
    }
    *string = (wire_string){reader->at, (size_t)size, (*first >> prefix_bits & 1) != 0};
    reader->at += size;
    return SIPCHECK_OK;
}

static inline uint8_t *write_integer(uint8_t *out, unsigned leading, unsigned prefix_bits,
                                     uint64_t value) {
    const unsigned full = (1U << prefix_bits) - 1;
    if (value < full) {
        *out++ = (uint8_t)(leading | value);
        return out;
    }
    *out++ = (uint8_t)(leading | full);
    for (value -= full; value >= 0x80; value >>= 7) {
        *out++ = (uint8_t)(value | 0x80);
    }
    *out++ = (uint8_t)value;
    return out;
}

/* Writes the shorter form. `out` has room for MAX_INTEGER_SIZE + `text.size` + HUFFMAN_SLACK. */
uint8_t *sipcheck_qpack_write_string(uint8_t *out, unsigned leading, unsigned prefix_bits,
                                     sipcheck_text text, bool avoid_huffman);

/* Acts on one instruction, or returns SIPCHECK_NEED_MORE and does nothing. */
typedef sipcheck_result (*instruction_handler)(void *codec, wire_reader *reader);

/* Runs `handler` over the next bytes of a stream. `partial` keeps an unfinished instruction. */
sipcheck_result sipcheck_qpack_read_instructions(byte_buffer *partial,
                                                 const sipcheck_allocator *allocator,
                                                 const uint8_t *data, size_t size,
                                                 instruction_handler handler, void *codec);

/* Fills in the defaults of `given`, which may be NULL. False if it is invalid. */
bool sipcheck_qpack_resolve_options(const sipcheck_qpack_options *given,
                                    sipcheck_qpack_options *options);

#endif
