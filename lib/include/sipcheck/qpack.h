/* QPACK (RFC 9204), the field compression of SIP/3. sipcheck/sip3.h does all this for a connection.
 *
 * The codec does no I/O. What it returns are views, valid until the next call on the same object.
 * SIPCHECK_MALFORMED ends the connection: every later call returns it again. */
#ifndef SIPCHECK_QPACK_H
#define SIPCHECK_QPACK_H

#include <sipcheck/base.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_QPACK_MAX_TABLE_CAPACITY (16 * 1024 * 1024)
#define SIPCHECK_QPACK_DEFAULT_MAX_SECTION_SIZE (64 * 1024)
#define SIPCHECK_QPACK_DEFAULT_MAX_SECTIONS 1024

typedef enum sipcheck_qpack_static_table {
    SIPCHECK_QPACK_STATIC_SIP3 = 0,
    SIPCHECK_QPACK_STATIC_HTTP3 = 1
} sipcheck_qpack_static_table;

/* Start from SIPCHECK_QPACK_OPTIONS_INIT, which leaves the dynamic table off. */
typedef struct sipcheck_qpack_options {
    size_t struct_size;
    const sipcheck_allocator *allocator; /* Copied. May be NULL. */
    /* What a decoder advertises, or the most that an encoder uses of what its peer advertises. */
    size_t max_table_capacity;
    size_t max_blocked_streams; /* What a decoder advertises. */
    /* A decoder's limit on a section, both as encoded and as decoded, where a field counts as its
     * name, its value and 32 bytes. 0 means the default; at most 2^31 - 1. */
    size_t max_section_size;
    /* The most sections that a decoder holds unfinished, or that an encoder tracks until they are
     * acknowledged; beyond that it does without the dynamic table. 0 means the default. */
    size_t max_sections;
    sipcheck_qpack_static_table static_table;
    bool avoid_huffman; /* An encoder writes all strings as they are. */
} sipcheck_qpack_options;

#define SIPCHECK_QPACK_OPTIONS_INIT                                                                \
    { sizeof(sipcheck_qpack_options), NULL, 0, 0, 0, 0, SIPCHECK_QPACK_STATIC_SIP3, false }

typedef enum sipcheck_qpack_indexing {
    SIPCHECK_QPACK_INDEX_AUTO = 0,  /* If it is likely to recur, and holds no credentials. */
    SIPCHECK_QPACK_INDEX_NEVER = 1, /* On no hop: the 'N' bit of RFC 9204 section 4.5.4. */
    SIPCHECK_QPACK_INDEX_ALWAYS = 2 /* Whenever there is room. A decoder never sets this. */
} sipcheck_qpack_indexing;

/* The codec takes any bytes. Names match the tables only in lower case. */
typedef struct sipcheck_qpack_field {
    sipcheck_text name, value;
    sipcheck_qpack_indexing indexing;
} sipcheck_qpack_field;

typedef struct sipcheck_qpack_section {
    uint64_t stream_id;
    const sipcheck_qpack_field *fields;
    size_t count;
    uint64_t reserved[2];
} sipcheck_qpack_section;

typedef struct sipcheck_qpack_encoder sipcheck_qpack_encoder;
typedef struct sipcheck_qpack_decoder sipcheck_qpack_decoder;

/* `options` may be NULL. They return SIPCHECK_OK and an object to be freed, or else
 * SIPCHECK_NO_MEMORY or SIPCHECK_INVALID_ARGUMENT and NULL. Freeing NULL does nothing. */
SIPCHECK_API sipcheck_result sipcheck_qpack_encoder_new(sipcheck_qpack_encoder **encoder,
                                                        const sipcheck_qpack_options *options);
SIPCHECK_API sipcheck_result sipcheck_qpack_decoder_new(sipcheck_qpack_decoder **decoder,
                                                        const sipcheck_qpack_options *options);
SIPCHECK_API void sipcheck_qpack_encoder_free(sipcheck_qpack_encoder *encoder);
SIPCHECK_API void sipcheck_qpack_decoder_free(sipcheck_qpack_decoder *decoder);

/* Tells the encoder what its peer advertises; until then it uses the static table alone. Returns
 * SIPCHECK_OK, SIPCHECK_NO_MEMORY, or SIPCHECK_INVALID_ARGUMENT if it has a table already. */
SIPCHECK_API sipcheck_result sipcheck_qpack_encoder_set_peer(sipcheck_qpack_encoder *encoder,
                                                             uint64_t max_table_capacity,
                                                             uint64_t max_blocked_streams);

/* Encodes one section, which must then be sent on `stream_id`, as must the encoder's output on the
 * encoder stream. Taking that output leaves `*encoded` valid. Returns SIPCHECK_OK;
 * SIPCHECK_OVER_LIMIT for 2 GiB of fields; SIPCHECK_INVALID_ARGUMENT for a stream ID over 62 bits;
 * or SIPCHECK_NO_MEMORY, after which the encoder is still good. */
SIPCHECK_API sipcheck_result sipcheck_qpack_encode(sipcheck_qpack_encoder *encoder,
                                                   uint64_t stream_id,
                                                   const sipcheck_qpack_field *fields, size_t count,
                                                   sipcheck_text *encoded);

/* Puts a field into the dynamic table ahead of its use, or renews it if it is there. Returns
 * SIPCHECK_OK; SIPCHECK_NO_SPACE if too little can be evicted; SIPCHECK_INVALID_ARGUMENT for a
 * field that is never indexed; or SIPCHECK_NO_MEMORY, after which the encoder is still good. */
SIPCHECK_API sipcheck_result sipcheck_qpack_encoder_insert(sipcheck_qpack_encoder *encoder,
                                                           const sipcheck_qpack_field *field);

/* Decodes the section on `stream_id`, which may come in any number of pieces: `is_end` marks the
 * last. The fields may point into `data`. Returns
 *
 * SIPCHECK_OK, with `section` set.
 * SIPCHECK_NEED_MORE: the decoder keeps a copy. After the last piece this means that the stream is
 *   blocked: give it no further section until sipcheck_qpack_decoder_resume has returned this one.
 * SIPCHECK_OVER_LIMIT: the stream is cancelled, but the connection goes on.
 * SIPCHECK_INVALID_ARGUMENT: the stream is blocked, or its ID is over 62 bits.
 * SIPCHECK_MALFORMED or SIPCHECK_NO_MEMORY, either of which is the decoder's end. */
SIPCHECK_API sipcheck_result sipcheck_qpack_decode(sipcheck_qpack_decoder *decoder,
                                                   uint64_t stream_id, const void *data,
                                                   size_t size, bool is_end,
                                                   sipcheck_qpack_section *section);

/* Decodes the oldest section that is no longer blocked, with the results of sipcheck_qpack_decode
 * and `section->stream_id` set. After receiving, call it until it returns SIPCHECK_END. */
SIPCHECK_API sipcheck_result sipcheck_qpack_decoder_resume(sipcheck_qpack_decoder *decoder,
                                                           sipcheck_qpack_section *section);

/* For a stream that was reset or is no longer read: drops what is held of it, and tells the peer.
 * Returns SIPCHECK_OK, SIPCHECK_INVALID_ARGUMENT for an ID over 62 bits, or SIPCHECK_NO_MEMORY. */
SIPCHECK_API sipcheck_result sipcheck_qpack_decoder_cancel(sipcheck_qpack_decoder *decoder,
                                                           uint64_t stream_id);

/* Take the next bytes, split anywhere, of the peer's decoder stream and of its encoder stream.
 * They return SIPCHECK_OK, or SIPCHECK_MALFORMED or SIPCHECK_NO_MEMORY, which are final. */
SIPCHECK_API sipcheck_result sipcheck_qpack_encoder_receive(sipcheck_qpack_encoder *encoder,
                                                            const void *data, size_t size);
SIPCHECK_API sipcheck_result sipcheck_qpack_decoder_receive(sipcheck_qpack_decoder *decoder,
                                                            const void *data, size_t size);

/* Hand over, once, the bytes to send on the encoder stream and on the decoder stream, which pile up
 * until they are taken. Often there are none. Views taken earlier stay valid. */
SIPCHECK_API sipcheck_text sipcheck_qpack_encoder_take_output(sipcheck_qpack_encoder *encoder);
SIPCHECK_API sipcheck_text sipcheck_qpack_decoder_take_output(sipcheck_qpack_decoder *decoder);

/* The cause of the latest SIPCHECK_MALFORMED or SIPCHECK_OVER_LIMIT. Static; "" if none. */
SIPCHECK_API const char *sipcheck_qpack_encoder_error(const sipcheck_qpack_encoder *encoder);
SIPCHECK_API const char *sipcheck_qpack_decoder_error(const sipcheck_qpack_decoder *decoder);

SIPCHECK_END_DECLS
#endif
