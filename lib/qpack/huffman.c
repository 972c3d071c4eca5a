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

/* The next bits stand at the top of `bits`, and `count` of them have been taken from `in`. */
typedef struct bit_reader {
    const uint8_t *in, *end;
    uint64_t bits;
    unsigned count;
} bit_reader;

/* Leaves at least 56 bits, or all that there are. */
static inline void refill(bit_reader *reader) {
    if (reader->end - reader->in >= 8) {
        uint64_t word;
        memcpy(&word, reader->in, sizeof word);
        reader->bits |= big_endian(word) >> reader->count;
        reader->in += (63 - reader->count) / 8;
        reader->count |= 56;
        return;
    }
    for (; reader->count < 56 && reader->in < reader->end; reader->count += 8) {
        reader->bits |= (uint64_t)*reader->in++ << (56 - reader->count);
    }
}

static inline void drop_bits(bit_reader *reader, unsigned count) {
    reader->bits <<= count;
    reader->count -= count;
}

static inline const huffman_step *peek_step(const bit_reader *reader) {
    return &huffman_steps[reader->bits >> (64 - HUFFMAN_WINDOW_BITS)];
}

static inline char *take_step(bit_reader *reader, const huffman_step *step, char *out) {
    const unsigned count = step->count;
    drop_bits(reader, step->bits);
    memcpy(out, step->symbols, sizeof step->symbols);
    return out + count;
}

/* A code longer than the window, or HUFFMAN_EOS if the input ends inside it. */
static inline unsigned take_long_symbol(bit_reader *reader) {
    const huffman_range *range = huffman_ranges;
    while (reader->bits >> (64 - range->bits) >= range->end_code) {
        range++;
    }
    if (range->bits > reader->count) {
        return HUFFMAN_EOS;
    }
    const uint64_t from_end = range->end_code - (reader->bits >> (64 - range->bits));
    drop_bits(reader, range->bits);
    return huffman_symbols_by_code[range->end_rank - from_end];
}

/* The last bits, fewer than a window's. With ones after them, padding is never a symbol. */
static char *finish(bit_reader reader, char *out) {
    reader.bits |= UINT64_MAX >> reader.count;
    const huffman_step *step = peek_step(&reader);
    if (step->bits <= reader.count) {
        out = take_step(&reader, step, out);
    } else if (huffman_codes[step->symbols[0]].bits <= reader.count) {
        drop_bits(&reader, huffman_codes[step->symbols[0]].bits);
        *out++ = (char)step->symbols[0];
    }
    return reader.count < 8 && reader.bits >> 56 == 0xFF ? out : NULL;
}

char *sipcheck_huffman_decode(const uint8_t *in, size_t size, char *out) {
    bit_reader reader = {in, in + size, 0, 0};
    for (refill(&reader); reader.count >= HUFFMAN_WINDOW_BITS; refill(&reader)) {
        if (peek_step(&reader)->count == 0) {
            const unsigned symbol = take_long_symbol(&reader);
            if (symbol == HUFFMAN_EOS) {
                return NULL;
            }
            *out++ = (char)symbol;
        } else if (reader.count >= 4 * HUFFMAN_WINDOW_BITS) {
            /* No test between the steps: at a long code they stand still. */
            out = take_step(&reader, peek_step(&reader), out);
            out = take_step(&reader, peek_step(&reader), out);
            out = take_step(&reader, peek_step(&reader), out);
            out = take_step(&reader, peek_step(&reader), out);
        } else {
            out = take_step(&reader, peek_step(&reader), out);
        }
    }
    return finish(reader, out);
}
