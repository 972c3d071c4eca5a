/* Reads the peer's unidirectional streams: control, encoder and decoder. */
#include "sip3/connection.h"

static outcome read_type(sipcheck_sip3 *connection, stream *from) {
    wire_reader reader = unread(from);
    uint64_t type;
    if (!read_varint(&reader, &type)) {
        from->is_receiving = !from->has_fin;
        return STALLED;
    }
    consume(from, (size_t)(reader.at - unread(from).at));
    const stream_kind kind = type == STREAM_TYPE_CONTROL   ? KIND_CONTROL
                             : type == STREAM_TYPE_ENCODER ? KIND_ENCODER
                             : type == STREAM_TYPE_DECODER ? KIND_DECODER
                                                           : KIND_UNTYPED;
    if (kind == KIND_UNTYPED) {
        return fail(connection, from, SIP3_STREAM_TYPE, "the stream's type is unknown");
    }
    if (connection->peer_has[kind]) {
        return fail(connection, from, SIP3_STREAM_CREATION,
                    "this is a second control, encoder or decoder stream");
    }
    connection->peer_has[kind] = true;
    from->kind = kind;
    return GO_ON;
}

/* GO_ON once the payload's next `count` integers have been read. */
static outcome read_integers(sipcheck_sip3 *connection, stream *from, uint64_t *values,
                             size_t count) {
    const sipcheck_text payload = unread_payload(from);
    const uint8_t *start = (const uint8_t *)payload.data;
    wire_reader reader = {start, start + payload.size};
    for (size_t i = 0; i < count; i++) {
        if (!read_varint(&reader, &values[i])) {
            return payload.size < from->frame_left
                       ? STALLED
                       : fail(connection, from, SIP3_FRAME_LAYOUT, "the frame ends inside a field");
        }
    }
    consume_payload(from, (size_t)(reader.at - start));
    return GO_ON;
}

static outcome read_settings(sipcheck_sip3 *connection, stream *from) {
    peer_settings *peer = &connection->peer;
    while (from->frame_left > 0) {
        uint64_t pair[2] = {0};
        if (read_integers(connection, from, pair, 2) != GO_ON) {
            return STALLED;
        }
        if (pair[0] == SETTING_TABLE_CAPACITY) {
            peer->table_capacity = pair[1];
        } else if (pair[0] == SETTING_MAX_SECTION_SIZE) {
            peer->max_section_size = pair[1];
        } else if (pair[0] == SETTING_BLOCKED_STREAMS) {
            peer->blocked_streams = pair[1];
        } else {
            continue;
        }
        if (peer->seen >> pair[0] & 1) {
            return fail(connection, from, SIP3_SETTING_REPEATED, "a setting stands twice");
        }
        peer->seen |= 1U << pair[0];
    }
    from->is_in_frame = false;
    peer->is_complete = true;
    return sipcheck_qpack_encoder_set_peer(connection->encoder, peer->table_capacity,
                                           peer->blocked_streams) == SIPCHECK_OK
               ? GO_ON
               : fail_for_memory(connection);
}

static outcome read_cancel(sipcheck_sip3 *connection, stream *from) {
    uint64_t id = 0;
    if (read_integers(connection, from, &id, 1) != GO_ON) {
        return STALLED;
    }
    if (from->frame_left > 0) {
        return fail(connection, from, SIP3_FRAME_LAYOUT, "a CANCEL frame goes on after its ID");
    }
    const bool is_detached = connection->options.is_detached;
    if ((id & STREAM_UNIDIRECTIONAL) != 0 || (!is_detached && !was_opened(connection, id))) {
        return fail(connection, from, SIP3_CANCEL_UNOPENED,
                    "a CANCEL frame names no request stream that has been opened");
    }
    if (is_detached) {
        return emit(connection, SIPCHECK_SIP3_EVENT_CANCEL, id);
    }
    stream *cancelled = find_stream(connection, id);
    if (cancelled != NULL) {
        cancelled->has_cancel = true;
        sipcheck_sip3_queue(connection, cancelled);
    }
    return GO_ON;
}

static outcome admit_frame(sipcheck_sip3 *connection, stream *from) {
    const bool is_first = !connection->peer.has_begun;
    connection->peer.has_begun = true;
    if (is_first && from->frame_type != FRAME_SETTINGS) {
        return fail(connection, from, SIP3_SETTINGS_MISSING, "the first frame is not SETTINGS");
    }
    if (!is_first && from->frame_type == FRAME_SETTINGS) {
        return fail(connection, from, SIP3_FRAME_UNEXPECTED, "this is a second SETTINGS frame");
    }
    if (from->frame_type == FRAME_DATA || from->frame_type == FRAME_HEADERS) {
        return fail(connection, from, SIP3_FRAME_UNEXPECTED,
                    "DATA and HEADERS frames do not belong on the control stream");
    }
    return GO_ON;
}

static outcome read_control(sipcheck_sip3 *connection, stream *from) {
    if (!from->is_in_frame) {
        return begin_frame(from) ? admit_frame(connection, from) : STALLED;
    }
    switch (from->frame_type) {
    case FRAME_SETTINGS:
        return read_settings(connection, from);
    case FRAME_CANCEL:
        return read_cancel(connection, from);
    default:
        consume_payload(from, unread_payload(from).size);
        return from->is_in_frame ? STALLED : GO_ON;
    }
}

static outcome read_qpack(sipcheck_sip3 *connection, stream *from) {
    const uint8_t *data = unread(from).at;
    const size_t size = from->input.size - from->read;
    const bool is_encoder = from->kind == KIND_ENCODER;
    from->frame_offset = from->offset;
    consume(from, size);
    const sipcheck_result result =
        is_encoder ? sipcheck_qpack_decoder_receive(connection->decoder, data, size)
                   : sipcheck_qpack_encoder_receive(connection->encoder, data, size);
    if (result == SIPCHECK_MALFORMED) {
        return fail(connection, from, SIP3_QPACK_STREAM,
                    is_encoder ? sipcheck_qpack_decoder_error(connection->decoder)
                               : sipcheck_qpack_encoder_error(connection->encoder));
    }
    connection->may_resume |= is_encoder;
    return result == SIPCHECK_OK ? STALLED : fail_for_memory(connection);
}

outcome sipcheck_sip3_read_unidirectional(sipcheck_sip3 *connection, stream *from) {
    if (from->kind == KIND_UNTYPED) {
        return read_type(connection, from);
    }
    const outcome read =
        from->kind == KIND_CONTROL ? read_control(connection, from) : read_qpack(connection, from);
    return read == STALLED && from->has_fin ? fail(connection, from, SIP3_CRITICAL_STREAM,
                                                   "a control, encoder or decoder stream is closed")
                                            : read;
}
