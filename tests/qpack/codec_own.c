#include "codec.h"

#include <stdlib.h>

typedef struct own_decoder {
    sipcheck_qpack_decoder *qpack;
    field_sink sink;
} own_decoder;

static void *encoder_new(const sipcheck_qpack_options *options) {
    sipcheck_qpack_encoder *encoder;
    require(sipcheck_qpack_encoder_new(&encoder, options) == SIPCHECK_OK &&
                sipcheck_qpack_encoder_set_peer(encoder, options->max_table_capacity,
                                                options->max_blocked_streams) == SIPCHECK_OK,
            "no encoder");
    return encoder;
}

static encoded_section encode(void *encoder, uint64_t stream_id, field_list *list) {
    encoded_section section = {0};
    require(sipcheck_qpack_encode(encoder, stream_id, list->fields, list->count, &section.fields) ==
                SIPCHECK_OK,
            sipcheck_qpack_encoder_error(encoder));
    section.instructions = sipcheck_qpack_encoder_take_output(encoder);
    return section;
}

static void encoder_receive(void *encoder, sipcheck_text bytes) {
    require(sipcheck_qpack_encoder_receive(encoder, bytes.data, bytes.size) == SIPCHECK_OK,
            sipcheck_qpack_encoder_error(encoder));
}

static void encoder_free(void *encoder) {
    sipcheck_qpack_encoder_free(encoder);
}

static void *decoder_new(const sipcheck_qpack_options *options, field_sink sink) {
    own_decoder *decoder = malloc(sizeof *decoder);
    require(decoder != NULL && sipcheck_qpack_decoder_new(&decoder->qpack, options) == SIPCHECK_OK,
            "no decoder");
    decoder->sink = sink;
    return decoder;
}

static void deliver(const own_decoder *decoder, sipcheck_result result,
                    const sipcheck_qpack_section *section) {
    require(result == SIPCHECK_OK, sipcheck_qpack_decoder_error(decoder->qpack));
    for (size_t i = 0; i < section->count; i++) {
        decoder->sink.take(decoder->sink.context, section->stream_id, &section->fields[i]);
    }
    decoder->sink.take(decoder->sink.context, section->stream_id, NULL);
}

static void decode(void *context, uint64_t stream_id, sipcheck_text bytes) {
    const own_decoder *decoder = context;
    sipcheck_qpack_section section;
    const sipcheck_result result =
        sipcheck_qpack_decode(decoder->qpack, stream_id, bytes.data, bytes.size, true, &section);
    if (result != SIPCHECK_NEED_MORE) {
        deliver(decoder, result, &section);
    }
}

static void decoder_receive(void *context, sipcheck_text bytes) {
    const own_decoder *decoder = context;
    require(sipcheck_qpack_decoder_receive(decoder->qpack, bytes.data, bytes.size) == SIPCHECK_OK,
            sipcheck_qpack_decoder_error(decoder->qpack));
    sipcheck_qpack_section section;
    sipcheck_result result;
    while ((result = sipcheck_qpack_decoder_resume(decoder->qpack, &section)) != SIPCHECK_END) {
        deliver(decoder, result, &section);
    }
}

static void cancel(void *context, uint64_t stream_id) {
    const own_decoder *decoder = context;
    require(sipcheck_qpack_decoder_cancel(decoder->qpack, stream_id) == SIPCHECK_OK, "no cancel");
}

static sipcheck_text decoder_output(void *context) {
    const own_decoder *decoder = context;
    return sipcheck_qpack_decoder_take_output(decoder->qpack);
}

static void decoder_free(void *context) {
    own_decoder *decoder = context;
    sipcheck_qpack_decoder_free(decoder->qpack);
    free(decoder);
}

const codec own_codec = {"sipcheck",   encoder_new,    encode,      encoder_receive,
                         encoder_free, decoder_new,    decode,      decoder_receive,
                         cancel,       decoder_output, decoder_free};
