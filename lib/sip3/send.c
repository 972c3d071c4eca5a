/* Writes messages, and the frames of the control stream. */
#include "sip3/connection.h"

#include "base/ascii.h"
#include "qpack/table.h"

#include <sipcheck/key.h>

static bool write_control_frame(sipcheck_sip3 *connection, uint64_t type, const uint64_t *values,
                                size_t count) {
    uint8_t payload[6 * MAX_VARINT_SIZE];
    uint8_t *end = payload;
    for (size_t i = 0; i < count; i++) {
        end = write_varint(end, values[i]);
    }
    return append_frame(&connection->control, &connection->allocator, type,
                        text_between((const char *)payload, (const char *)end));
}

bool sipcheck_sip3_write_settings(sipcheck_sip3 *connection) {
    const sipcheck_sip3_options *options = &connection->options;
    const uint64_t pairs[] = {SETTING_MAX_SECTION_SIZE, options->max_section_size,
                              SETTING_TABLE_CAPACITY,   options->max_table_capacity,
                              SETTING_BLOCKED_STREAMS,  options->max_blocked_streams};
    return write_control_frame(connection, FRAME_SETTINGS, pairs,
                               options->max_table_capacity > 0 ? COUNT_OF(pairs) : 2);
}

bool sipcheck_sip3_write_cancel(sipcheck_sip3 *connection, uint64_t stream_id) {
    return write_control_frame(connection, FRAME_CANCEL, &stream_id, 1);
}

static bool can_send(const sipcheck_sip3 *connection, uint64_t id, const stream *on,
                     progress next) {
    if (id > MAX_INTEGER || (id & STREAM_UNIDIRECTIONAL) != 0 || (on != NULL && on->is_dropped)) {
        return false;
    }
    const bool is_detached = connection->options.is_detached;
    if (on == NULL) {
        return is_detached ||
               (next == PASSED_REQUEST && is_ours(connection, id) && !was_opened(connection, id));
    }
    if (on->sent == PASSED_NOTHING && is_detached) {
        return true;
    }
    /* A request that has not been handed out cannot be what is answered. */
    const bool is_asked = is_detached || (on->received == PASSED_REQUEST && !on->is_pending);
    return on->is_sending && is_asked && next != PASSED_REQUEST && next >= on->sent;
}

static sipcheck_result refuse_to_send(sipcheck_sip3 *connection, sipcheck_result result,
                                      sip3_rule rule, const char *what) {
    sipcheck_sip3_note(connection, (sip3_fault){.rule = rule, .what = what}, 0);
    return result;
}

static sipcheck_result encode(sipcheck_sip3 *connection, uint64_t stream_id,
                              const sipcheck_message *message,
                              const sipcheck_header_set *never_indexed, sipcheck_text *encoded) {
    sipcheck_qpack_section section;
    if (!sipcheck_sip3_list_fields(message, never_indexed, &connection->fields,
                                   &connection->allocator, &section)) {
        return no_memory(connection);
    }
    message_head head;
    const sip3_fault fault = sipcheck_sip3_vet(&section, &head);
    if (fault.rule != SIP3_SOUND) {
        sipcheck_sip3_note(connection, fault, 0);
        return SIPCHECK_MALFORMED;
    }
    /* The draft limits the encoded size. A peer like us limits the decoded size as well. */
    uint64_t size = 0;
    for (size_t i = 0; i < section.count; i++) {
        size += field_size(&section.fields[i]);
    }
    const sipcheck_result result =
        size > connection->peer.max_section_size
            ? SIPCHECK_OVER_LIMIT
            : sipcheck_qpack_encode(connection->encoder, stream_id, section.fields, section.count,
                                    encoded);
    if (result == SIPCHECK_OVER_LIMIT) {
        return refuse_to_send(connection, result, SIP3_SECTION_TOO_LARGE,
                              "the header section is over the peer's limit");
    }
    return result == SIPCHECK_OK ? result : no_memory(connection);
}

sipcheck_result sipcheck_sip3_send(sipcheck_sip3 *connection, uint64_t stream_id,
                                   const sipcheck_message *message,
                                   const sipcheck_header_set *never_indexed) {
    if (connection->has_ended) {
        return SIPCHECK_END;
    }
    if (message->fault != SIPCHECK_FAULT_NONE) {
        return refuse_to_send(connection, SIPCHECK_MALFORMED, SIP3_MESSAGE_SEQUENCE,
                              "the message's start line or framing is broken");
    }
    /* The version is not carried, so another would come out as 2.0. */
    if (!sipcheck_text_equal_nocase(message->version, LITERAL("SIP/2.0")) &&
        !sipcheck_text_equal_nocase(message->version, LITERAL("SIP/3.0"))) {
        return refuse_to_send(connection, SIPCHECK_MALFORMED, SIP3_PSEUDO_HEADER,
                              "the message's version is neither SIP/2.0 nor SIP/3.0");
    }
    if (message->is_request && message->method == SIPCHECK_METHOD_CANCEL) {
        return refuse_to_send(connection, SIPCHECK_MALFORMED, SIP3_CANCEL_METHOD,
                              "CANCEL is a frame in SIP/3, not a method");
    }
    stream *on = find_stream(connection, stream_id);
    /* A status of 000 is no request, and is found out with the fields. */
    const progress next = message->is_request ? PASSED_REQUEST : progress_of(message->status | 1U);
    if (!can_send(connection, stream_id, on, next)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (on == NULL &&
        connection->open[stream_id % STREAM_ID_TYPES] >= connection->options.max_streams) {
        return refuse_to_send(connection, SIPCHECK_OVER_LIMIT, SIP3_TOO_MANY_STREAMS,
                              "as many streams are open as the limit allows");
    }
    sipcheck_text encoded;
    const sipcheck_result result = encode(connection, stream_id, message, never_indexed, &encoded);
    if (result != SIPCHECK_OK) {
        return result;
    }
    const sipcheck_allocator *allocator = &connection->allocator;
    if ((on == NULL && (on = sipcheck_sip3_add_stream(connection, stream_id)) == NULL) ||
        !append_frame(&on->output, allocator, FRAME_HEADERS, encoded) ||
        (message->body.size > 0 &&
         !append_frame(&on->output, allocator, FRAME_DATA, message->body))) {
        return no_memory(connection);
    }
    on->sent = next;
    on->is_sending = !message->is_request;
    on->owes_fin = message->is_request;
    on->is_ack = message->is_request && message->method == SIPCHECK_METHOD_ACK;
    sipcheck_sip3_queue(connection, on);
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_sip3_finish(sipcheck_sip3 *connection, uint64_t stream_id) {
    if (connection->has_ended) {
        return SIPCHECK_END;
    }
    stream *on = find_stream(connection, stream_id);
    if (on == NULL || on->is_dropped || !on->is_sending || on->sent != PASSED_FINAL) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    on->is_sending = false;
    on->owes_fin = true;
    sipcheck_sip3_queue(connection, on);
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_sip3_cancel(sipcheck_sip3 *connection, uint64_t stream_id) {
    if (connection->has_ended) {
        return SIPCHECK_END;
    }
    const bool is_detached = connection->options.is_detached;
    if (stream_id > MAX_INTEGER || (stream_id & STREAM_UNIDIRECTIONAL) != 0 ||
        (!is_detached && !was_opened(connection, stream_id))) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (is_detached) {
        return sipcheck_sip3_write_cancel(connection, stream_id) ? SIPCHECK_OK
                                                                 : no_memory(connection);
    }
    stream *on = find_stream(connection, stream_id);
    if (on != NULL) {
        on->wants_cancel = true;
        sipcheck_sip3_queue(connection, on);
    }
    return SIPCHECK_OK;
}

/* The 405 as text, after the edits' room in `scratch`. Absent if there can be none. */
static sipcheck_text write_refusal(sipcheck_sip3 *connection, const stream *from,
                                   byte_buffer *scratch) {
    const sipcheck_message *request = &connection->message;
    const sipcheck_text allow = sipcheck_text_of(connection->options.allow);
    const size_t room = request->text.size + allow.size + 32 * request->header_count + 256;
    if (!buffer_reserve(scratch, &connection->allocator, 2 * room)) {
        fail_for_memory(connection);
        return (sipcheck_text){0};
    }
    char tag[SIPCHECK_TAG_SIZE];
    char *out = (char *)scratch->data + room;
    size_t size;
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, request, scratch->data, room);
    const bool is_written =
        sipcheck_edit_respond(&edits, 405, (sipcheck_text){0},
                              sipcheck_key_as_tag(from->link.id, tag)) == SIPCHECK_OK &&
        sipcheck_edit_insert_header(&edits, request->header_count, "Allow", allow) == SIPCHECK_OK &&
        sipcheck_edit_write(&edits, out, room, &size) == SIPCHECK_OK;
    return is_written ? (sipcheck_text){out, size} : (sipcheck_text){0};
}

void sipcheck_sip3_refuse(sipcheck_sip3 *connection, stream *from) {
    byte_buffer scratch = {0};
    sipcheck_text text = write_refusal(connection, from, &scratch);
    if (text.data == NULL) {
        /* The request has no Via, but here the stream shows the way back. */
        text = LITERAL("SIP/2.0 405 Method Not Allowed\r\n\r\n");
    }
    const size_t slot_count = connection->message.header_count + 2;
    sipcheck_slot *slots =
        sipcheck_allocate_zeroed(&connection->allocator, slot_count * sizeof *slots);
    if (slots == NULL) {
        fail_for_memory(connection);
    } else {
        sipcheck_options options = SIPCHECK_OPTIONS_INIT;
        options.max_size = INT32_MAX;
        sipcheck_message response;
        sipcheck_parse(&response, slots, slot_count, text.data, text.size, &options);
        sipcheck_sip3_send(connection, from->link.id, &response, &from->never_indexed);
    }
    sipcheck_release(&connection->allocator, slots);
    buffer_free(&scratch, &connection->allocator);
}
