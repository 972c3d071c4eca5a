/* The Huffman code of RFC 7541 section 5.2. */
#ifndef SIPCHECK_QPACK_HUFFMAN_H
#define SIPCHECK_QPACK_HUFFMAN_H

#include <sipcheck/base.h>

/* Both directions store whole words, and may write this far beyond their result. */
enum {
    HUFFMAN_SLACK = 24
};

/* The room that decoding needs. No code is shorter than 5 bits. */
static inline size_t huffman_decoding_room(size_t size) {
    return size + size / 5 * 3 + 3 + HUFFMAN_SLACK;
}

/* `out` has room for `text.size` + HUFFMAN_SLACK. Returns the encoded size, or if that would be no
 * gain, `text.size` or more. */
size_t sipcheck_huffman_encode(sipcheck_text text, uint8_t *out);

/* Returns the end of the output, or NULL for bad padding or the EOS symbol. */
char *sipcheck_huffman_decode(const uint8_t *in, size_t size, char *out);

#endif
