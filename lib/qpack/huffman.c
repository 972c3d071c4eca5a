#include "qpack/huffman.h"

#include "qpack/huffman_layout.h"

#include "huffman_tables.h"

#include <string.h>

static inline uint64_t big_endian(uint64_t word) {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

/* The low `count` bits of `bits`, fewer than 8, are not yet part of a whole byte. */
typedef struct bit_writer {
    uint8_t *out;
    uint64_t bits;
    unsigned count;
} bit_writer;

/* `count` is from 1 to 56. */
static inline void put_bits(bit_writer *writer, uint64_t code, unsigned count) {
    writer->bits = writer->bits << count | code;
    writer->count += count;
    const uint64_t word = big_endian(writer->bits << (64 - writer->count));
    memcpy(writer->out, &word, sizeof word);
    writer->out += writer->count / 8;
    writer->count %= 8;
}

size_t sipcheck_huffman_encode(sipcheck_text text, uint8_t *out) {
    const uint8_t *in = (const uint8_t *)text.data;
    const uint8_t *const no_gain = out + text.size;
    bit_writer writer = {out, 0, 0};
    size_t left = text.size;
    while (left > 0 && writer.out < no_gain) {
        const huffman_code a = huffman_codes[in[0]];
        if (left >= 4) {
            const huffman_code b = huffman_codes[in[1]];
            const huffman_code c = huffman_codes[in[2]];
            const huffman_code d = huffman_codes[in[3]];
            const unsigned second_bits = c.bits + d.bits;
            const unsigned bits = a.bits + b.bits + second_bits;
            if (bits <= 56) {
                const uint64_t first = (uint64_t)a.code << b.bits | b.code;
                const uint64_t second = (uint64_t)c.code << d.bits | d.code;
                put_bits(&writer, first << second_bits | second, bits);
                in += 4;
                left -= 4;
                continue;
            }
        }
        put_bits(&writer, a.code, a.bits);
        in++;
        left--;
    }
    put_bits(&writer, 0x7F, 7); /* Pads a partial byte, and completes no other. */
    return (size_t)(writer.out - out);
}

/* Reads the input as if ones followed it for ever. Those are the start of EOS, so steps stand still
 * at sound padding, and need not look out for the end. */
typedef struct bit_reader {
    const uint8_t *end;
    ptrdiff_t left; /* Bytes not yet taken into `count`; below 0 beyond the end. */
    uint64_t last;  /* The last 8 bytes. */
    uint64_t bits;  /* The next bits, at the top. */
    unsigned count;
} bit_reader;

static inline uint64_t load_big_endian(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return big_endian(word);
}

/* Leaves at least 56 bits. */
static inline void refill(bit_reader *reader) {
    uint64_t word = UINT64_MAX;
    if (reader->left >= 8) {
        word = load_big_endian(reader->end - reader->left);
    } else if (reader->left > 0) {
        word = ~(~reader->last << (64 - 8 * reader->left));
    }
    reader->bits |= word >> reader->count;
    reader->left -= (ptrdiff_t)((63 - reader->count) / 8);
    reader->count |= 56;
}

/* Below 0 if a symbol took bits from beyond the end. */
static inline int64_t bits_left(const bit_reader *reader) {
    return 8 * (int64_t)reader->left + reader->count;
}

static inline void drop_bits(bit_reader *reader, unsigned count) {
    reader->bits <<= count;
    reader->count -= count;
}

static inline const huffman_step *peek_step(const bit_reader *reader) {
    return &huffman_steps[reader->bits >> (64 - HUFFMAN_WINDOW_BITS)];
}

static inline char *take_step(bit_reader *reader, char *out) {
    const huffman_step *step = peek_step(reader);
    const unsigned count = step->count;
    drop_bits(reader, step->bits);
    memcpy(out, step->symbols, sizeof step->symbols);
    return out + count;
}

/* A code longer than the window. */
static inline unsigned take_long_symbol(bit_reader *reader) {
    const huffman_range *range = huffman_ranges;
    while (reader->bits >> (64 - range->bits) >= range->end_code) {
        range++;
    }
    const uint64_t from_end = range->end_code - (reader->bits >> (64 - range->bits));
    drop_bits(reader, range->bits);
    return huffman_symbols_by_code[range->end_rank - from_end];
}

_Static_assert(4 * HUFFMAN_WINDOW_BITS <= 56, "four steps follow one refill");

char *sipcheck_huffman_decode(const uint8_t *in, size_t size, char *out) {
    bit_reader reader = {in + size, (ptrdiff_t)size, size >= 8 ? load_big_endian(in + size - 8) : 0,
                         0, 0};
    for (size_t i = 0; size < 8 && i < size; i++) {
        reader.last = reader.last << 8 | in[i];
    }
    for (refill(&reader); peek_step(&reader)->count > 0 || bits_left(&reader) >= 8;
         refill(&reader)) {
        if (peek_step(&reader)->count > 0) {
            out = take_step(&reader, out);
            out = take_step(&reader, out);
            out = take_step(&reader, out);
            out = take_step(&reader, out);
            continue;
        }
        const unsigned symbol = take_long_symbol(&reader);
        if (symbol == HUFFMAN_EOS) {
            return NULL;
        }
        *out++ = (char)symbol;
    }
    return bits_left(&reader) >= 0 && reader.bits >> 56 == 0xFF ? out : NULL;
}
