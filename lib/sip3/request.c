/* Reads a request stream: the draft's "SIP Transaction Framing". */
#include "sip3/connection.h"

#include "qpack/decoder/decoder.h"

static outcome too_large(sipcheck_sip3 *connection, stream *from) {
    return fail(connection, from, SIP3_MESSAGE_TOO_LARGE, "the message is over the size limit");
}

/* Why a message cannot come next on the stream, or NULL. */
static const char *out_of_turn(const sipcheck_sip3 *connection, const stream *from, progress next) {
    const bool wants_request = connection->options.is_detached
                                   ? from->received == PASSED_NOTHING && next == PASSED_REQUEST
                                   : !is_ours(connection, from->link.id);
    if (wants_request != (next == PASSED_REQUEST)) {
        return wants_request ? "a response stands where the request must"
                             : "a request stands where a response must";
    }
    if (from->is_ack && !connection->options.is_detached) {
        return "an ACK is answered";
    }
    return from->received > next ? "a provisional response follows a final one" : NULL;
}

outcome sipcheck_sip3_take_section(sipcheck_sip3 *connection, stream *from, sipcheck_result result,
                                   const sipcheck_qpack_section *section) {
    const char *error = sipcheck_qpack_decoder_error(connection->decoder);
    if (result == SIPCHECK_MALFORMED) {
        return fail(connection, from, SIP3_FIELD_SECTION, error);
    }
    if (result == SIPCHECK_OVER_LIMIT) {
        const bool is_integer = connection->decoder->is_integer_too_large;
        return fail(connection, from, is_integer ? SIP3_INTEGER_TOO_LARGE : SIP3_SECTION_TOO_LARGE,
                    error);
    }
    if (result != SIPCHECK_OK) {
        return fail_for_memory(connection);
    }
    message_head head;
    const sip3_fault fault = sipcheck_sip3_vet(section, &head);
    if (fault.rule != SIP3_SOUND) {
        return sipcheck_sip3_fail(connection, from, fault);
    }
    const progress next = progress_of(head.status);
    if ((error = out_of_turn(connection, from, next)) != NULL) {
        return fail(connection, from, SIP3_MESSAGE_SEQUENCE, error);
    }
    /* The slots are made ready now, while the count is at hand. */
    if (!buffer_reserve(&connection->slots, &connection->allocator,
                        section->count * sizeof(sipcheck_slot)) ||
        !sipcheck_sip3_lay_out(section, &head, &from->text, &connection->allocator,
                               &from->never_indexed)) {
        return fail_for_memory(connection);
    }
    from->received = next;
    from->is_pending = true;
    from->body_size = 0;
    /* A 180 must not wait for the 200. A body needs a type (RFC 3261 section 20.15). */
    const bool is_bodiless =
        next == PASSED_PROVISIONAL && head.content_length == NO_LENGTH && !head.has_content_type;
    from->content_length = is_bodiless ? 0 : head.content_length;
    return from->text.size > connection->options.max_size ? too_large(connection, from) : GO_ON;
}

static bool has_whole_response(const stream *from) {
    return from->is_pending && from->received > PASSED_REQUEST &&
           from->body_size == from->content_length;
}

static outcome deliver(sipcheck_sip3 *connection, stream *from) {
    if (from->content_length != NO_LENGTH && from->content_length != from->body_size) {
        return fail(connection, from, SIP3_CONTENT_LENGTH,
                    "the DATA frames hold less than content-length says");
    }
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_SIP3;
    options.max_size = connection->options.max_size;
    sipcheck_message *message = &connection->message;
    if (sipcheck_parse(message, (void *)connection->slots.data,
                       connection->slots.capacity / sizeof(sipcheck_slot), from->text.data,
                       from->text.size, &options) != SIPCHECK_OK) {
        return fail(connection, from, SIP3_FIELD_VALUE, "the fields do not make a SIP message");
    }
    from->is_pending = false;
    const bool is_refused = message->is_request && message->method == SIPCHECK_METHOD_CANCEL;
    if (!connection->options.is_detached) {
        if (is_refused) {
            sipcheck_sip3_refuse(connection, from);
        }
        if (is_refused || (message->is_request && message->method == SIPCHECK_METHOD_ACK)) {
            from->is_sending = false;
            from->owes_fin = true;
        }
    }
    if (connection->has_ended) {
        return STALLED;
    }
    if (is_refused) {
        const sip3_fault fault = {SIP3_CANCEL_METHOD, "is a frame in SIP/3, not a method",
                                  message->method_name};
        sipcheck_sip3_note(connection, fault, 0);
    }
    emit(connection, is_refused ? SIPCHECK_SIP3_EVENT_REFUSED : SIPCHECK_SIP3_EVENT_MESSAGE,
         from->link.id);
    connection->event.message = message;
    connection->event.never_indexed = from->never_indexed;
    return HAS_EVENT;
}

static outcome admit_headers(sipcheck_sip3 *connection, stream *from) {
    if (from->received == PASSED_REQUEST) {
        return fail(connection, from, SIP3_MESSAGE_SEQUENCE,
                    "a second HEADERS frame follows the request");
    }
    /* The frame is looked at again after the response that it ends. */
    if (from->is_pending) {
        return deliver(connection, from);
    }
    return from->frame_left > connection->options.max_section_size
               ? fail(connection, from, SIP3_SECTION_TOO_LARGE,
                      "the HEADERS frame is over the size limit")
               : GO_ON;
}

static outcome admit_data(sipcheck_sip3 *connection, stream *from) {
    if (from->received == PASSED_NOTHING) {
        return fail(connection, from, SIP3_FRAME_UNEXPECTED, "DATA comes before any HEADERS frame");
    }
    if (from->frame_left > from->content_length - from->body_size) {
        return fail(connection, from, SIP3_CONTENT_LENGTH,
                    "the DATA frames hold more than the headers announce");
    }
    return from->frame_left > connection->options.max_size - from->text.size
               ? too_large(connection, from)
               : GO_ON;
}

/* Judges the frame by its type and the length that is left, so it may be asked more than once. */
static outcome admit_frame(sipcheck_sip3 *connection, stream *from) {
    /* Had the frame come later, the response would be out already. */
    if (has_whole_response(from)) {
        return deliver(connection, from);
    }
    switch (from->frame_type) {
    case FRAME_HEADERS:
        return admit_headers(connection, from);
    case FRAME_DATA:
        return admit_data(connection, from);
    case FRAME_CANCEL:
    case FRAME_SETTINGS:
        return fail(connection, from, SIP3_FRAME_UNEXPECTED,
                    "CANCEL and SETTINGS frames belong on the control stream");
    default:
        return GO_ON;
    }
}

static outcome read_payload(sipcheck_sip3 *connection, stream *from) {
    const sipcheck_text piece = unread_payload(from);
    consume_payload(from, piece.size);
    if (from->frame_type == FRAME_DATA) {
        from->body_size += piece.size;
        if (!sipcheck_buffer_append(&from->text, &connection->allocator, piece.data, piece.size)) {
            return fail_for_memory(connection);
        }
    } else if (from->frame_type == FRAME_HEADERS) {
        sipcheck_qpack_section section;
        const sipcheck_result result =
            sipcheck_qpack_decode(connection->decoder, from->link.id, piece.data, piece.size,
                                  !from->is_in_frame, &section);
        if (result != SIPCHECK_NEED_MORE) {
            return sipcheck_sip3_take_section(connection, from, result, &section);
        }
        from->is_blocked = !from->is_in_frame;
    }
    return GO_ON;
}

/* All that has come is read. A request is whole at the stream's end; a response at its length. */
static outcome run_dry(sipcheck_sip3 *connection, stream *from) {
    if (has_whole_response(from)) {
        return deliver(connection, from);
    }
    if (!from->has_fin) {
        return STALLED;
    }
    if (from->is_in_frame || from->read < from->input.size) {
        return fail(connection, from, SIP3_FRAME_LAYOUT, "the stream ends inside a frame");
    }
    if (from->is_pending) {
        return deliver(connection, from);
    }
    const bool wants_request =
        connection->options.is_detached || !is_ours(connection, from->link.id);
    if (from->received == PASSED_NOTHING && wants_request) {
        return fail(connection, from, SIP3_REQUEST_INCOMPLETE, "the stream ends with no message");
    }
    if (!wants_request && from->received != PASSED_FINAL && !from->is_ack) {
        return fail(connection, from, SIP3_MESSAGE_SEQUENCE,
                    "the stream ends with no final response");
    }
    from->is_receiving = false;
    return from->received == PASSED_REQUEST
               ? GO_ON
               : emit(connection, SIPCHECK_SIP3_EVENT_END, from->link.id);
}

static outcome read_frames(sipcheck_sip3 *connection, stream *from) {
    if (from->is_blocked) {
        return from->input.size - from->read > connection->options.max_size
                   ? too_large(connection, from)
                   : STALLED;
    }
    if (!from->is_in_frame && !begin_frame(from)) {
        return run_dry(connection, from);
    }
    const outcome admitted = admit_frame(connection, from);
    if (admitted != GO_ON) {
        return admitted;
    }
    return from->frame_left > 0 && from->read == from->input.size ? run_dry(connection, from)
                                                                  : read_payload(connection, from);
}

outcome sipcheck_sip3_read_request_stream(sipcheck_sip3 *connection, stream *from) {
    const outcome read = from->is_receiving ? read_frames(connection, from) : STALLED;
    if (read != STALLED || connection->has_ended) {
        return read;
    }
    /* Only bytes from the peer show that it has the stream, which a CANCEL frame needs. */
    if (from->wants_cancel && (from->offset > 0 || !is_ours(connection, from->link.id))) {
        from->wants_cancel = false;
        if (from->received != PASSED_FINAL &&
            !sipcheck_sip3_write_cancel(connection, from->link.id)) {
            return fail_for_memory(connection);
        }
    }
    /* A CANCEL frame may overtake its request, and is void once the responses are over. */
    const bool is_open = is_ours(connection, from->link.id)
                             ? from->is_receiving
                             : !from->is_receiving && from->is_sending;
    if (from->has_cancel && is_open) {
        from->has_cancel = false;
        return emit(connection, SIPCHECK_SIP3_EVENT_CANCEL, from->link.id);
    }
    return STALLED;
}
