/* The decoder's state. decoder.c keeps it and reads the encoder stream; decode.c reads sections. */
#ifndef SIPCHECK_QPACK_DECODER_H
#define SIPCHECK_QPACK_DECODER_H

#include "qpack/huffman.h"
#include "qpack/id_map.h"
#include "qpack/static_table.h"
#include "qpack/table.h"
#include "qpack/wire.h"

/* A section that is incomplete or blocked. */
typedef struct held_section {
    id_link link;
    struct held_section *next_blocked;
    byte_buffer bytes;
    uint64_t required, base; /* `required` is 0 until the section is whole. */
    size_t prefix_size;
} held_section;

struct sipcheck_qpack_decoder {
    sipcheck_allocator allocator;
    sipcheck_qpack_options options;
    static_table statics;
    dynamic_table table;
    uint64_t reported; /* The Known Received Count that our output gives the encoder. */
    id_map held;
    held_section *blocked;                 /* Oldest first. */
    byte_buffer partial;                   /* Of the encoder stream. */
    byte_buffer output;                    /* Always has room for one more instruction. */
    byte_buffer fields, strings, finished; /* What the last section's views point to. */
    sipcheck_result failure;
    const char *error;
    bool is_integer_too_large; /* The cause of the latest SIPCHECK_OVER_LIMIT. */
};

static inline sipcheck_result decoder_malformed(sipcheck_qpack_decoder *decoder,
                                                const char *error) {
    decoder->error = error;
    return decoder->failure = SIPCHECK_MALFORMED;
}

static inline sipcheck_result decoder_no_memory(sipcheck_qpack_decoder *decoder) {
    return decoder->failure = SIPCHECK_NO_MEMORY;
}

/* A Huffman string goes into `decoder->strings`, which must have room. */
static inline sipcheck_result decoder_expand(sipcheck_qpack_decoder *decoder, wire_string string,
                                             sipcheck_text *text) {
    if (!string.is_huffman) {
        *text = (sipcheck_text){(const char *)string.data, string.size};
        return SIPCHECK_OK;
    }
    char *out = (char *)decoder->strings.data + decoder->strings.size;
    const char *end = sipcheck_huffman_decode(string.data, string.size, out);
    if (end == NULL) {
        return decoder_malformed(decoder, "a Huffman string has bad padding or the EOS symbol");
    }
    *text = (sipcheck_text){out, (size_t)(end - out)};
    decoder->strings.size += text->size;
    return SIPCHECK_OK;
}

/* Queues an instruction for the decoder stream. */
sipcheck_result sipcheck_qpack_decoder_emit(sipcheck_qpack_decoder *decoder, unsigned leading,
                                            unsigned prefix_bits, uint64_t value);
/* Frees a held section. Its bytes live on as `decoder->finished`. */
void sipcheck_qpack_decoder_let_go(sipcheck_qpack_decoder *decoder, held_section *held);

#endif
