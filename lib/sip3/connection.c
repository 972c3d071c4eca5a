#include "sip3/connection.h"

#include "base/memory.h"
#include "base/options.h"
#include "fields/encode.h"
#include "fields/lone.h"
#include "qpack/decoder/decoder.h"

enum {
    MAX_WITHHELD_FEEDBACK = 1024
};

static bool resolve_options(const sipcheck_sip3_options *given, sipcheck_sip3_options *options) {
    *options = (sipcheck_sip3_options)SIPCHECK_SIP3_OPTIONS_INIT;
    if (!copy_options(options, sizeof *options, given)) {
        return false;
    }
    if (options->allow == NULL) {
        options->allow = "INVITE, ACK, BYE, OPTIONS";
    }
    if (options->max_section_size == 0) {
        options->max_section_size = SIPCHECK_SIP3_DEFAULT_MAX_SECTION_SIZE;
    }
    if (options->max_size == 0) {
        options->max_size = SIPCHECK_DEFAULT_MAX_SIZE;
    }
    if (options->max_streams == 0) {
        options->max_streams = SIPCHECK_SIP3_DEFAULT_MAX_STREAMS;
    }
    const sipcheck_text allow = sipcheck_text_of(options->allow);
    return sipcheck_is_one_line(allow) &&
           sipcheck_count_values(SIPCHECK_HEADER_ALLOW, allow, &(sipcheck_value){0}) > 0 &&
           options->max_size <= INT32_MAX && options->max_streams <= INT32_MAX / 2 &&
           options->max_blocked_streams <= INT32_MAX;
}

sipcheck_result sipcheck_sip3_new(sipcheck_sip3 **connection,
                                  const sipcheck_sip3_options *options) {
    *connection = NULL;
    sipcheck_sip3_options resolved;
    if (!resolve_options(options, &resolved)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_allocator allocator = sipcheck_allocator_or_default(resolved.allocator);
    sipcheck_sip3 *made = sipcheck_allocate_zeroed(&allocator, sizeof *made);
    if (made == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    made->allocator = allocator;
    made->options = resolved;
    made->peer.max_section_size = UINT64_MAX;

    sipcheck_qpack_options qpack = SIPCHECK_QPACK_OPTIONS_INIT;
    qpack.allocator = &allocator;
    qpack.max_table_capacity = resolved.max_table_capacity;
    qpack.max_blocked_streams = resolved.max_blocked_streams;
    qpack.max_section_size = resolved.max_section_size;
    qpack.max_sections = 2 * resolved.max_streams;
    sipcheck_result result = sipcheck_qpack_encoder_new(&made->encoder, &qpack);
    if (result == SIPCHECK_OK) {
        result = sipcheck_qpack_decoder_new(&made->decoder, &qpack);
    }
    if (result == SIPCHECK_OK && !sipcheck_sip3_write_settings(made)) {
        result = SIPCHECK_NO_MEMORY;
    }
    if (result != SIPCHECK_OK) {
        sipcheck_sip3_free(made);
        return result;
    }
    *connection = made;
    return SIPCHECK_OK;
}

static void free_stream(const sipcheck_allocator *allocator, stream *gone) {
    buffer_free(&gone->input, allocator);
    buffer_free(&gone->text, allocator);
    buffer_free(&gone->output, allocator);
    sipcheck_release(allocator, gone);
}

void sipcheck_sip3_free(sipcheck_sip3 *connection) {
    if (connection == NULL) {
        return;
    }
    const sipcheck_allocator allocator = connection->allocator;
    for (id_link *link = sipcheck_id_map_dissolve(&connection->streams, &allocator), *next;
         link != NULL; link = next) {
        next = link->next;
        free_stream(&allocator, (stream *)link);
    }
    sipcheck_qpack_encoder_free(connection->encoder);
    sipcheck_qpack_decoder_free(connection->decoder);
    buffer_free(&connection->control, &allocator);
    buffer_free(&connection->slots, &allocator);
    buffer_free(&connection->written, &allocator);
    buffer_free(&connection->fields, &allocator);
    sipcheck_release(&allocator, connection);
}

void sipcheck_sip3_queue(sipcheck_sip3 *connection, stream *waiting) {
    if (waiting->is_queued) {
        return;
    }
    waiting->is_queued = true;
    waiting->next_queued = NULL;
    *(connection->first_queued ? &connection->last_queued->next_queued
                               : &connection->first_queued) = waiting;
    connection->last_queued = waiting;
}

static size_t stream_limit(const sipcheck_sip3 *connection, uint64_t id) {
    return connection->options.max_streams + (id & STREAM_UNIDIRECTIONAL ? CRITICAL_KINDS : 0);
}

stream *sipcheck_sip3_add_stream(sipcheck_sip3 *connection, uint64_t id) {
    stream *made = sipcheck_allocate_zeroed(&connection->allocator, sizeof *made);
    if (made != NULL) {
        made->link.id = id;
    }
    if (made == NULL ||
        !sipcheck_id_map_add(&connection->streams, &connection->allocator, &made->link)) {
        sipcheck_release(&connection->allocator, made);
        fail_for_memory(connection);
        return NULL;
    }
    const size_t type = id % STREAM_ID_TYPES;
    made->kind = id & STREAM_UNIDIRECTIONAL ? KIND_UNTYPED : KIND_REQUEST;
    made->is_receiving = !connection->options.is_detached;
    made->is_sending = !connection->options.is_detached && made->kind == KIND_REQUEST;
    made->is_rejected = ++connection->open[type] > stream_limit(connection, id);
    connection->opened[type] = id / STREAM_ID_TYPES + 1;
    if (made->is_rejected) {
        sipcheck_sip3_queue(connection, made);
    }
    return made;
}

void sipcheck_sip3_note(sipcheck_sip3 *connection, sip3_fault fault, uint64_t offset) {
    sipcheck_sentence *text = &connection->cause_text;
    *text = (sipcheck_sentence){0};
    if (fault.subject.data != NULL) {
        sipcheck_sentence_add(text, "'");
        sipcheck_sentence_add_captured(text, fault.subject);
        sipcheck_sentence_add(text, "' ");
    }
    sipcheck_sentence_add(text, fault.what);
    const sipcheck_rule *rule = sipcheck_sip3_rule(fault.rule);
    connection->cause = (sipcheck_finding){.rule = rule,
                                           .text = text->bytes,
                                           .reference = rule->reference,
                                           .offset = (size_t)offset,
                                           .header_index = SIZE_MAX};
}

const sipcheck_finding *sipcheck_sip3_cause(const sipcheck_sip3 *connection) {
    return connection->cause.rule != NULL ? &connection->cause : NULL;
}

/* False if memory ran out. */
static bool drop(sipcheck_sip3 *connection, stream *ended) {
    const bool may_hold_references = ended->kind == KIND_REQUEST && ended->is_receiving;
    ended->is_dropped = true;
    sipcheck_sip3_queue(connection, ended);
    return !may_hold_references ||
           sipcheck_qpack_decoder_cancel(connection->decoder, ended->link.id) == SIPCHECK_OK;
}

outcome sipcheck_sip3_fail(sipcheck_sip3 *connection, stream *at, sip3_fault fault) {
    if (connection->has_ended) {
        return STALLED;
    }
    sipcheck_sip3_note(connection, fault, at != NULL ? at->frame_offset : 0);
    if (fault.rule < SIP3_FIRST_FATAL && at != NULL) {
        if (drop(connection, at)) {
            emit(connection, SIPCHECK_SIP3_EVENT_STREAM_ERROR, at->link.id);
            connection->event.code = sipcheck_sip3_rule_code(fault.rule);
            return HAS_EVENT;
        }
        fault = (sip3_fault){.rule = SIP3_OUT_OF_MEMORY, .what = "memory ran out"};
        sipcheck_sip3_note(connection, fault, 0);
    }
    connection->has_ended = true;
    connection->end_code = sipcheck_sip3_rule_code(fault.rule);
    connection->end_stream_id = at != NULL ? at->link.id : 0;
    return STALLED;
}

/* The stream that the peer has acted on, which opens all lower ones of its type (RFC 9000 section
 * 2.1). `*found` is NULL if it is over and forgotten. */
static sipcheck_result meet_stream(sipcheck_sip3 *connection, uint64_t id, stream **found) {
    *found = find_stream(connection, id);
    const bool is_detached = connection->options.is_detached;
    if (connection->has_ended) {
        return SIPCHECK_END;
    }
    if (*found != NULL || (!is_detached && was_opened(connection, id))) {
        return SIPCHECK_OK;
    }
    if (id > MAX_INTEGER ||
        (is_ours(connection, id) && (!is_detached || (id & STREAM_UNIDIRECTIONAL) != 0))) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const uint64_t type = id % STREAM_ID_TYPES;
    uint64_t next = is_detached ? id : connection->opened[type] * STREAM_ID_TYPES + type;
    if ((id - next) / STREAM_ID_TYPES > stream_limit(connection, id)) {
        fail(connection, NULL, SIP3_STREAM_CREATION, "more streams are skipped than may be open");
        return SIPCHECK_OK;
    }
    for (; next <= id; next += STREAM_ID_TYPES) {
        if ((*found = sipcheck_sip3_add_stream(connection, next)) == NULL) {
            return SIPCHECK_NO_MEMORY;
        }
    }
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_sip3_receive(sipcheck_sip3 *connection, uint64_t stream_id,
                                      const void *data, size_t size, bool is_end) {
    stream *to;
    const sipcheck_result result = meet_stream(connection, stream_id, &to);
    if (result != SIPCHECK_OK || to == NULL) {
        return result;
    }
    if (to->has_fin) {
        return size == 0 ? SIPCHECK_OK : SIPCHECK_INVALID_ARGUMENT;
    }
    to->has_fin = is_end;
    to->is_receiving = true;
    sipcheck_sip3_queue(connection, to);
    buffer_remove(&to->input, 0, to->read);
    to->read = 0;
    return to->is_dropped || sipcheck_buffer_append(&to->input, &connection->allocator, data, size)
               ? SIPCHECK_OK
               : no_memory(connection);
}

sipcheck_result sipcheck_sip3_reset(sipcheck_sip3 *connection, uint64_t stream_id) {
    stream *ended = NULL;
    const bool is_own_critical = is_ours(connection, stream_id) &&
                                 (stream_id & STREAM_UNIDIRECTIONAL) != 0 &&
                                 stream_id / STREAM_ID_TYPES < CRITICAL_KINDS;
    const sipcheck_result result =
        is_own_critical ? SIPCHECK_OK : meet_stream(connection, stream_id, &ended);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (is_own_critical || (ended != NULL && ended->kind < KIND_UNTYPED)) {
        fail(connection, ended, SIP3_CRITICAL_STREAM,
             "a control, encoder or decoder stream is reset or stopped");
    } else if (ended != NULL) {
        ended->has_fin = true;
        if (!ended->is_dropped && !drop(connection, ended)) {
            return no_memory(connection);
        }
        sipcheck_sip3_queue(connection, ended);
    }
    return SIPCHECK_OK;
}

/* Hands out the bytes of `output`, which gets the last event's buffer in exchange. */
static outcome emit_write(sipcheck_sip3 *connection, uint64_t id, byte_buffer *output) {
    const byte_buffer spare = {connection->written.data, 0, connection->written.capacity};
    connection->written = *output;
    *output = spare;
    emit(connection, SIPCHECK_SIP3_EVENT_WRITE, id);
    connection->event.bytes = buffer_text(&connection->written);
    return HAS_EVENT;
}

/* Each of our unidirectional streams gets its type when it first has something to say. */
static outcome write_own(sipcheck_sip3 *connection, stream_kind kind, sipcheck_text bytes) {
    static const uint8_t types[] = {STREAM_TYPE_CONTROL, STREAM_TYPE_ENCODER, STREAM_TYPE_DECODER};
    if (bytes.size == 0) {
        return STALLED;
    }
    byte_buffer *written = &connection->written;
    written->size = 0;
    if (!sipcheck_buffer_append(written, &connection->allocator, &types[kind],
                                connection->we_have[kind] ? 0 : 1) ||
        !sipcheck_buffer_append(written, &connection->allocator, bytes.data, bytes.size)) {
        return fail_for_memory(connection);
    }
    connection->we_have[kind] = true;
    emit(connection, SIPCHECK_SIP3_EVENT_WRITE,
         (uint64_t)kind * STREAM_ID_TYPES + STREAM_UNIDIRECTIONAL + connection->options.is_server);
    connection->event.bytes = buffer_text(written);
    return HAS_EVENT;
}

static outcome serve(sipcheck_sip3 *connection, stream *head) {
    if (head->is_dropped) {
        return STALLED;
    }
    if (head->is_rejected) {
        return fail(connection, head,
                    head->kind == KIND_REQUEST ? SIP3_TOO_MANY_STREAMS : SIP3_STREAM_TYPE,
                    "more streams are open than the limit");
    }
    if (head->output.size > 0 || head->owes_fin) {
        emit_write(connection, head->link.id, &head->output);
        connection->event.is_end = head->owes_fin;
        head->owes_fin = false;
        return HAS_EVENT;
    }
    return head->kind == KIND_REQUEST ? sipcheck_sip3_read_request_stream(connection, head)
                                      : sipcheck_sip3_read_unidirectional(connection, head);
}

static void leave_queue(sipcheck_sip3 *connection, stream *head) {
    connection->first_queued = head->next_queued;
    head->is_queued = false;
    /* A detached connection would take what else comes on a forgotten stream for a new one. */
    const bool is_over = head->is_dropped ? head->has_fin || !connection->options.is_detached
                                          : !head->is_receiving && !head->is_sending;
    if (is_over) {
        sipcheck_id_map_remove(&connection->streams, &head->link);
        connection->open[head->link.id % STREAM_ID_TYPES]--;
        free_stream(&connection->allocator, head);
    } else if (head->read == head->input.size && head->kind == KIND_REQUEST && !head->is_pending) {
        /* A call may ring for minutes. */
        head->read = 0;
        buffer_free(&head->input, &connection->allocator);
        buffer_free(&head->text, &connection->allocator);
        buffer_free(&head->output, &connection->allocator);
    }
}

static outcome resume(sipcheck_sip3 *connection) {
    sipcheck_qpack_section section;
    const sipcheck_result result = sipcheck_qpack_decoder_resume(connection->decoder, &section);
    if (result == SIPCHECK_END) {
        connection->may_resume = false;
        return GO_ON;
    }
    stream *unblocked = find_stream(connection, section.stream_id);
    unblocked->is_blocked = false;
    sipcheck_sip3_queue(connection, unblocked);
    return sipcheck_sip3_take_section(connection, unblocked, result, &section);
}

static outcome step(sipcheck_sip3 *connection) {
    /* Table entries go out before the sections that need them. */
    const sipcheck_text entries = sipcheck_qpack_encoder_take_output(connection->encoder);
    if (entries.size > 0) {
        return write_own(connection, KIND_ENCODER, entries);
    }
    if (connection->control.size > 0) {
        return write_own(connection, KIND_CONTROL, buffer_take(&connection->control));
    }
    if (connection->may_resume) {
        return resume(connection);
    }
    stream *head = connection->first_queued;
    if (head != NULL) {
        const outcome served = serve(connection, head);
        if (served == STALLED) {
            leave_queue(connection, head);
        }
        return served == HAS_EVENT ? HAS_EVENT : GO_ON;
    }
    /* Feedback comes last, to go out as one. The draft bars QPACK's streams until SETTINGS, but a
     * peer that never sends them must not make it pile up. */
    return connection->peer.is_complete || connection->options.is_detached ||
                   connection->decoder->output.size > MAX_WITHHELD_FEEDBACK
               ? write_own(connection, KIND_DECODER,
                           sipcheck_qpack_decoder_take_output(connection->decoder))
               : STALLED;
}

const sipcheck_sip3_event *sipcheck_sip3_next_event(sipcheck_sip3 *connection) {
    outcome latest = GO_ON;
    while (latest == GO_ON && !connection->has_ended) {
        latest = step(connection);
    }
    if (latest != HAS_EVENT && connection->has_ended && !connection->is_end_told) {
        connection->is_end_told = true;
        latest = emit(connection, SIPCHECK_SIP3_EVENT_CONNECTION_ERROR, connection->end_stream_id);
        connection->event.code = connection->end_code;
    }
    return latest == HAS_EVENT ? &connection->event : NULL;
}
