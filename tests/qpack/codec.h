/* One interface to our QPACK codec and to nghttp3's. A failure of either ends the program. */
#ifndef TESTS_QPACK_CODEC_H
#define TESTS_QPACK_CODEC_H

#include "lists.h"

/* Hears of each decoded field, and then with NULL of the section's end. */
typedef struct field_sink {
    void (*take)(void *context, uint64_t stream_id, const sipcheck_qpack_field *field);
    void *context;
} field_sink;

/* nghttp3 gives the prefix apart. */
typedef struct encoded_section {
    sipcheck_text prefix, fields, instructions;
} encoded_section;

typedef struct codec {
    const char *name;
    void *(*encoder_new)(const sipcheck_qpack_options *options);
    encoded_section (*encode)(void *encoder, uint64_t stream_id, field_list *list);
    void (*encoder_receive)(void *encoder, sipcheck_text bytes);
    void (*encoder_free)(void *encoder);

    void *(*decoder_new)(const sipcheck_qpack_options *options, field_sink sink);
    /* A blocked section's bytes must stay until decoder_receive lets it through. */
    void (*decode)(void *decoder, uint64_t stream_id, sipcheck_text section);
    void (*decoder_receive)(void *decoder, sipcheck_text bytes);
    void (*cancel)(void *decoder, uint64_t stream_id);
    sipcheck_text (*decoder_output)(void *decoder);
    void (*decoder_free)(void *decoder);
} codec;

extern const codec own_codec, nghttp3_codec;

#endif
