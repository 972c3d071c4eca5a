#include "codec.h"

#include <nghttp3/nghttp3.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_BLOCKED = 128,
    MAX_STREAMS = 1000000
};

typedef struct peer_encoder {
    nghttp3_qpack_encoder *qpack;
    nghttp3_buf prefix, fields, instructions;
} peer_encoder;

typedef struct peer_stream {
    nghttp3_qpack_stream_context *context;
    uint64_t id;
    sipcheck_text rest;
} peer_stream;

typedef struct peer_decoder {
    nghttp3_qpack_decoder *qpack;
    field_sink sink;
    peer_stream blocked[MAX_BLOCKED];
    size_t blocked_count;
    uint8_t output[64 * 1024];
} peer_decoder;

static sipcheck_text buffer_text(const nghttp3_buf *buffer) {
    return (sipcheck_text){(const char *)buffer->pos, nghttp3_buf_len(buffer)};
}

/* nghttp3 declares its input without const. */
static uint8_t *unqualified(const char *data) {
    uint8_t *same;
    memcpy(&same, &data, sizeof same);
    return same;
}

static void *encoder_new(const sipcheck_qpack_options *options) {
    peer_encoder *encoder = calloc(1, sizeof *encoder);
    require(encoder != NULL &&
                nghttp3_qpack_encoder_new(&encoder->qpack, options->max_table_capacity,
                                          nghttp3_mem_default()) == 0,
            "nghttp3 makes no encoder");
    nghttp3_qpack_encoder_set_max_dtable_capacity(encoder->qpack, options->max_table_capacity);
    nghttp3_qpack_encoder_set_max_blocked_streams(encoder->qpack, options->max_blocked_streams);
    return encoder;
}

static nghttp3_nv *to_foreign(const field_list *list) {
    nghttp3_nv *pairs = calloc(list->count + 1, sizeof *pairs);
    require(pairs != NULL, "out of memory");
    for (size_t i = 0; i < list->count; i++) {
        const sipcheck_qpack_field *field = &list->fields[i];
        pairs[i] = (nghttp3_nv){
            unqualified(field->name.data), unqualified(field->value.data), field->name.size,
            field->value.size,
            field->indexing == SIPCHECK_QPACK_INDEX_NEVER ? NGHTTP3_NV_FLAG_NEVER_INDEX : 0};
    }
    return pairs;
}

static encoded_section encode(void *context, uint64_t stream_id, field_list *list) {
    peer_encoder *encoder = context;
    if (list->foreign == NULL) {
        list->foreign = to_foreign(list);
    }
    nghttp3_buf_reset(&encoder->prefix);
    nghttp3_buf_reset(&encoder->fields);
    nghttp3_buf_reset(&encoder->instructions);
    const int error = nghttp3_qpack_encoder_encode(encoder->qpack, &encoder->prefix,
                                                   &encoder->fields, &encoder->instructions,
                                                   (int64_t)stream_id, list->foreign, list->count);
    require(error == 0, nghttp3_strerror(error));
    return (encoded_section){buffer_text(&encoder->prefix), buffer_text(&encoder->fields),
                             buffer_text(&encoder->instructions)};
}

static void encoder_receive(void *context, sipcheck_text bytes) {
    const peer_encoder *encoder = context;
    const nghttp3_ssize read =
        nghttp3_qpack_encoder_read_decoder(encoder->qpack, (const uint8_t *)bytes.data, bytes.size);
    require(read == (nghttp3_ssize)bytes.size, nghttp3_strerror((int)read));
}

static void encoder_free(void *context) {
    peer_encoder *encoder = context;
    nghttp3_buf_free(&encoder->prefix, nghttp3_mem_default());
    nghttp3_buf_free(&encoder->fields, nghttp3_mem_default());
    nghttp3_buf_free(&encoder->instructions, nghttp3_mem_default());
    nghttp3_qpack_encoder_del(encoder->qpack);
    free(encoder);
}

static void *decoder_new(const sipcheck_qpack_options *options, field_sink sink) {
    peer_decoder *decoder = malloc(sizeof *decoder);
    require(decoder != NULL &&
                nghttp3_qpack_decoder_new(&decoder->qpack, options->max_table_capacity,
                                          options->max_blocked_streams, nghttp3_mem_default()) == 0,
            "nghttp3 makes no decoder");
    /* This only bounds the decoder stream's unsent bytes. */
    nghttp3_qpack_decoder_set_max_concurrent_streams(decoder->qpack, MAX_STREAMS);
    decoder->sink = sink;
    decoder->blocked_count = 0;
    return decoder;
}

static sipcheck_text shared_text(const nghttp3_rcbuf *buffer) {
    const nghttp3_vec bytes = nghttp3_rcbuf_get_buf(buffer);
    return (sipcheck_text){(const char *)bytes.base, bytes.len};
}

static void go_on(peer_decoder *decoder, peer_stream stream) {
    uint8_t flags = 0;
    while ((flags & (NGHTTP3_QPACK_DECODE_FLAG_FINAL | NGHTTP3_QPACK_DECODE_FLAG_BLOCKED)) == 0) {
        nghttp3_qpack_nv pair;
        const nghttp3_ssize read = nghttp3_qpack_decoder_read_request(
            decoder->qpack, stream.context, &pair, &flags, (const uint8_t *)stream.rest.data,
            stream.rest.size, 1);
        require(read >= 0, nghttp3_strerror((int)read));
        stream.rest = (sipcheck_text){stream.rest.data + read, stream.rest.size - (size_t)read};
        if (flags & NGHTTP3_QPACK_DECODE_FLAG_EMIT) {
            const sipcheck_qpack_field field = {shared_text(pair.name), shared_text(pair.value),
                                                pair.flags & NGHTTP3_NV_FLAG_NEVER_INDEX
                                                    ? SIPCHECK_QPACK_INDEX_NEVER
                                                    : SIPCHECK_QPACK_INDEX_AUTO};
            decoder->sink.take(decoder->sink.context, stream.id, &field);
            nghttp3_rcbuf_decref(pair.name);
            nghttp3_rcbuf_decref(pair.value);
        }
    }
    if (flags & NGHTTP3_QPACK_DECODE_FLAG_BLOCKED) {
        require(decoder->blocked_count < MAX_BLOCKED, "too many blocked streams");
        decoder->blocked[decoder->blocked_count++] = stream;
        return;
    }
    decoder->sink.take(decoder->sink.context, stream.id, NULL);
    nghttp3_qpack_stream_context_del(stream.context);
}

static void decode(void *context, uint64_t stream_id, sipcheck_text section) {
    peer_stream stream = {NULL, stream_id, section};
    require(nghttp3_qpack_stream_context_new(&stream.context, (int64_t)stream_id,
                                             nghttp3_mem_default()) == 0,
            "out of memory");
    go_on(context, stream);
}

static void decoder_receive(void *context, sipcheck_text bytes) {
    peer_decoder *decoder = context;
    const nghttp3_ssize read =
        nghttp3_qpack_decoder_read_encoder(decoder->qpack, (const uint8_t *)bytes.data, bytes.size);
    require(read == (nghttp3_ssize)bytes.size, nghttp3_strerror((int)read));
    for (size_t i = decoder->blocked_count; i-- > 0;) {
        const peer_stream stream = decoder->blocked[i];
        if (nghttp3_qpack_stream_context_get_ricnt(stream.context) <=
            nghttp3_qpack_decoder_get_icnt(decoder->qpack)) {
            decoder->blocked[i] = decoder->blocked[--decoder->blocked_count];
            go_on(decoder, stream);
        }
    }
}

static void cancel(void *context, uint64_t stream_id) {
    peer_decoder *decoder = context;
    for (size_t i = decoder->blocked_count; i-- > 0;) {
        if (decoder->blocked[i].id == stream_id) {
            nghttp3_qpack_stream_context_del(decoder->blocked[i].context);
            decoder->blocked[i] = decoder->blocked[--decoder->blocked_count];
        }
    }
    require(nghttp3_qpack_decoder_cancel_stream(decoder->qpack, (int64_t)stream_id) == 0,
            "nghttp3 cannot cancel");
}

static sipcheck_text decoder_output(void *context) {
    peer_decoder *decoder = context;
    uint8_t *start = decoder->output;
    nghttp3_buf buffer = {start, start + sizeof decoder->output, start, start};
    require(nghttp3_qpack_decoder_get_decoder_streamlen(decoder->qpack) <= sizeof decoder->output,
            "too much on the decoder stream");
    nghttp3_qpack_decoder_write_decoder(decoder->qpack, &buffer);
    return buffer_text(&buffer);
}

static void decoder_free(void *context) {
    peer_decoder *decoder = context;
    nghttp3_qpack_decoder_del(decoder->qpack);
    free(decoder);
}

const codec nghttp3_codec = {"nghttp3",    encoder_new,    encode,      encoder_receive,
                             encoder_free, decoder_new,    decode,      decoder_receive,
                             cancel,       decoder_output, decoder_free};
