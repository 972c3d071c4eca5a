/* The shape of the tables that gen/huffman writes. */
#ifndef SIPCHECK_QPACK_HUFFMAN_LAYOUT_H
#define SIPCHECK_QPACK_HUFFMAN_LAYOUT_H

#include <stdint.h>

enum {
    HUFFMAN_EOS = 256,
    HUFFMAN_SYMBOLS = 257,
    HUFFMAN_MAX_BITS = 30,
    HUFFMAN_WINDOW_BITS = 13 /* Covers '@', which every SIP address has. */
};

typedef struct huffman_code {
    uint32_t code, bits;
} huffman_code;

/* The whole symbols at the start of a window of bits: none if the first code is longer. */
typedef struct huffman_step {
    uint8_t bits, count;
    uint8_t symbols[2];
} huffman_step;

/* The codes of one length beyond the window: one past the last, and one past its rank. */
typedef struct huffman_range {
    uint32_t end_code;
    uint16_t end_rank, bits;
} huffman_range;

#endif
