/* A connection's state. connection.c keeps the streams and hands out events, request.c and
 * control.c read the two kinds of stream, and send.c writes.
 *
 * Calls from outside only note what is to be done and queue the stream. The work is done, and
 * streams are freed, while an event is looked for; so no event's views are pulled away. */
#ifndef SIPCHECK_SIP3_CONNECTION_H
#define SIPCHECK_SIP3_CONNECTION_H

#include "finding/sentence.h"
#include "qpack/id_map.h"
#include "sip3/convert.h"
#include "sip3/frame.h"

/* The first three are also the order of our own unidirectional streams. */
typedef enum stream_kind {
    KIND_CONTROL,
    KIND_ENCODER,
    KIND_DECODER,
    KIND_UNTYPED,
    KIND_REQUEST
} stream_kind;

enum {
    CRITICAL_KINDS = 3
};

/* The messages that have passed in one direction of a request stream. */
typedef enum progress {
    PASSED_NOTHING,
    PASSED_REQUEST,
    PASSED_PROVISIONAL,
    PASSED_FINAL
} progress;

static inline progress progress_of(unsigned status) {
    return status == 0 ? PASSED_REQUEST : status < 200 ? PASSED_PROVISIONAL : PASSED_FINAL;
}

typedef struct stream {
    id_link link;
    struct stream *next_queued;
    stream_kind kind;
    bool is_queued;

    byte_buffer input;
    size_t read;                   /* Of `input`. */
    uint64_t offset, frame_offset; /* In the stream: of the unread bytes, and of their frame. */
    uint64_t frame_type, frame_left;
    bool is_in_frame;
    bool is_receiving; /* There is more to be read. */
    bool has_fin;
    bool is_blocked;  /* Its header section waits for table entries. */
    bool is_dropped;  /* After an error or a reset. */
    bool is_rejected; /* It is one stream too many, which is yet to be reported. */

    progress received;
    byte_buffer text; /* The message that is coming in. */
    bool is_pending;  /* `text` has not been handed out. */
    uint64_t body_size, content_length;
    sipcheck_header_set never_indexed;

    progress sent;
    byte_buffer output;
    bool is_sending; /* More may be written. */
    bool owes_fin;
    bool is_ack;
    bool wants_cancel, has_cancel; /* From us, and from the peer. */
} stream;

typedef struct peer_settings {
    uint64_t table_capacity, max_section_size, blocked_streams;
    unsigned seen; /* A bit for each identifier that we know. */
    bool has_begun, is_complete;
} peer_settings;

struct sipcheck_sip3 {
    sipcheck_allocator allocator;
    sipcheck_sip3_options options;
    sipcheck_qpack_encoder *encoder;
    sipcheck_qpack_decoder *decoder;
    peer_settings peer;

    id_map streams;
    stream *first_queued, *last_queued;
    uint64_t opened[STREAM_ID_TYPES]; /* How many there have been of each type, and are now. */
    size_t open[STREAM_ID_TYPES];
    bool peer_has[CRITICAL_KINDS], we_have[CRITICAL_KINDS];
    bool may_resume; /* Table entries have come. */
    byte_buffer control;

    sipcheck_sip3_event event;
    sipcheck_message message;
    byte_buffer slots, written; /* What the event points to. */
    byte_buffer fields;

    sipcheck_finding cause;
    sipcheck_sentence cause_text;
    bool has_ended, is_end_told;
    sipcheck_sip3_code end_code;
    uint64_t end_stream_id;
};

/* What a step in reading a stream came to. */
typedef enum outcome {
    GO_ON,
    STALLED,  /* Nothing more can be done for the stream, or the connection has ended. */
    HAS_EVENT /* In `connection->event`. */
} outcome;

static inline bool is_ours(const sipcheck_sip3 *connection, uint64_t id) {
    return ((id & STREAM_BY_SERVER) != 0) == connection->options.is_server;
}

static inline bool was_opened(const sipcheck_sip3 *connection, uint64_t id) {
    return id / STREAM_ID_TYPES < connection->opened[id % STREAM_ID_TYPES];
}

static inline stream *find_stream(const sipcheck_sip3 *connection, uint64_t id) {
    return (stream *)sipcheck_id_map_find(&connection->streams, id);
}

static inline outcome emit(sipcheck_sip3 *connection, sipcheck_sip3_event_type type, uint64_t id) {
    connection->event = (sipcheck_sip3_event){.type = type, .stream_id = id};
    return HAS_EVENT;
}

static inline wire_reader unread(const stream *from) {
    const uint8_t *start = (const uint8_t *)buffer_text(&from->input).data;
    return (wire_reader){start + from->read, start + from->input.size};
}

/* As much of the frame's payload as there is. */
static inline sipcheck_text unread_payload(const stream *from) {
    const size_t size = from->input.size - from->read;
    return (sipcheck_text){(const char *)unread(from).at,
                           size < from->frame_left ? size : (size_t)from->frame_left};
}

static inline void consume(stream *from, size_t size) {
    from->read += size;
    from->offset += size;
}

static inline void consume_payload(stream *from, size_t size) {
    consume(from, size);
    from->frame_left -= size;
    from->is_in_frame = from->frame_left > 0;
}

/* Reads a frame's type and length. False if they are not all there. */
static inline bool begin_frame(stream *from) {
    wire_reader reader = unread(from);
    const uint8_t *start = reader.at;
    if (reader.at < reader.end) {
        from->frame_offset = from->offset;
    }
    from->is_in_frame =
        read_varint(&reader, &from->frame_type) && read_varint(&reader, &from->frame_left);
    consume(from, from->is_in_frame ? (size_t)(reader.at - start) : 0);
    return from->is_in_frame;
}

/* A new stream, or NULL if memory ran out, which ends the connection. */
stream *sipcheck_sip3_add_stream(sipcheck_sip3 *connection, uint64_t id);
void sipcheck_sip3_queue(sipcheck_sip3 *connection, stream *waiting);

/* Puts the fault into words as `connection->cause`. */
void sipcheck_sip3_note(sipcheck_sip3 *connection, sip3_fault fault, uint64_t offset);
/* Ends the stream or the connection, as the rule says. `at` may be NULL for the latter. */
outcome sipcheck_sip3_fail(sipcheck_sip3 *connection, stream *at, sip3_fault fault);

static inline outcome fail(sipcheck_sip3 *connection, stream *at, sip3_rule rule,
                           const char *what) {
    return sipcheck_sip3_fail(connection, at, (sip3_fault){.rule = rule, .what = what});
}

static inline outcome fail_for_memory(sipcheck_sip3 *connection) {
    return fail(connection, NULL, SIP3_OUT_OF_MEMORY, "memory ran out");
}

/* For a call from outside. */
static inline sipcheck_result no_memory(sipcheck_sip3 *connection) {
    fail_for_memory(connection);
    return SIPCHECK_NO_MEMORY;
}

/* One step each. */
outcome sipcheck_sip3_read_request_stream(sipcheck_sip3 *connection, stream *from);
outcome sipcheck_sip3_read_unidirectional(sipcheck_sip3 *connection, stream *from);
/* Acts on what the QPACK decoder made of a stream's section. */
outcome sipcheck_sip3_take_section(sipcheck_sip3 *connection, stream *from, sipcheck_result result,
                                   const sipcheck_qpack_section *section);

/* These return false if memory ran out. */
bool sipcheck_sip3_write_settings(sipcheck_sip3 *connection);
bool sipcheck_sip3_write_cancel(sipcheck_sip3 *connection, uint64_t stream_id);
/* Answers the CANCEL request in `connection->message`, as far as it can be answered. */
void sipcheck_sip3_refuse(sipcheck_sip3 *connection, stream *from);

#endif
