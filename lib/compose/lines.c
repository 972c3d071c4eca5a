#include "compose/lines.h"

#include "base/ascii.h"
#include "compose/uri.h"
#include "fields/encode.h"

static bool read_first(const sipcheck_message *message, sipcheck_header_id id,
                       sipcheck_value *value) {
    return sipcheck_first_value(message, id, value) == SIPCHECK_OK;
}

bool sipcheck_read_core(const sipcheck_message *message, message_core *core) {
    return message->fault == SIPCHECK_FAULT_NONE &&
           read_first(message, SIPCHECK_HEADER_VIA, &core->via) &&
           read_first(message, SIPCHECK_HEADER_FROM, &core->from) &&
           read_first(message, SIPCHECK_HEADER_TO, &core->to) &&
           read_first(message, SIPCHECK_HEADER_CALL_ID, &core->call_id) &&
           read_first(message, SIPCHECK_HEADER_CSEQ, &core->cseq);
}

bool sipcheck_is_answer(const message_core *request, const message_core *response) {
    return sipcheck_text_equal(request->call_id.text, response->call_id.text) &&
           request->cseq.cseq.number.value == response->cseq.cseq.number.value &&
           sipcheck_text_equal(request->cseq.cseq.method, response->cseq.cseq.method);
}

void sipcheck_output_request_line(const text_output *to, sipcheck_text method,
                                  const sipcheck_uri *uri) {
    output_text(to, method);
    output_byte(to, ' ');
    sipcheck_output_request_uri(to, uri);
    output_text(to, LITERAL(" SIP/2.0\r\n"));
}

void sipcheck_output_header_start(const text_output *to, sipcheck_header_id id,
                                  sipcheck_text text) {
    output_text(to, sipcheck_text_of(sipcheck_header_describe(id)->name));
    output_text(to, LITERAL(": "));
    sipcheck_output_unfolded(to, text);
}

void sipcheck_output_header(const text_output *to, sipcheck_header_id id, sipcheck_text text) {
    sipcheck_output_header_start(to, id, text);
    output_text(to, LITERAL("\r\n"));
}

void sipcheck_output_cseq(const text_output *to, uint32_t number, sipcheck_text method) {
    output_text(to, LITERAL("CSeq: "));
    output_number(to, number);
    output_byte(to, ' ');
    output_text(to, method);
    output_text(to, LITERAL("\r\n"));
}

void sipcheck_output_credentials(const text_output *to, const sipcheck_message *invite) {
    static const sipcheck_header_id ids[] = {SIPCHECK_HEADER_AUTHORIZATION,
                                             SIPCHECK_HEADER_PROXY_AUTHORIZATION};
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        sipcheck_cursor cursor = sipcheck_values(invite, ids[i]);
        sipcheck_value value;
        for (sipcheck_result result;
             (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
            /* One that cannot be read has authorized nothing, and must not cost the ACK. */
            if (result == SIPCHECK_OK) {
                sipcheck_output_header(to, ids[i], value.text);
            }
        }
    }
}

/* They name the transaction, frame the message or steer it. */
static bool is_written_by_builder(sipcheck_header_id id) {
    return id == SIPCHECK_HEADER_VIA || id == SIPCHECK_HEADER_FROM || id == SIPCHECK_HEADER_TO ||
           id == SIPCHECK_HEADER_CALL_ID || id == SIPCHECK_HEADER_CSEQ ||
           id == SIPCHECK_HEADER_ROUTE || id == SIPCHECK_HEADER_CONTENT_LENGTH;
}

sipcheck_result sipcheck_output_rest(const text_output *to, const sipcheck_param *headers,
                                     size_t header_count, sipcheck_text body) {
    if (header_count > SIPCHECK_BUILD_MAX_HEADERS || body.size > INT32_MAX) {
        return SIPCHECK_OVER_LIMIT;
    }
    bool has_max_forwards = false;
    for (size_t i = 0; i < header_count; i++) {
        const sipcheck_header_id id = sipcheck_header_lookup(headers[i].name);
        if (!sipcheck_is_token(headers[i].name) || !sipcheck_is_one_line(headers[i].value) ||
            is_written_by_builder(id)) {
            return SIPCHECK_INVALID_ARGUMENT;
        }
        has_max_forwards |= id == SIPCHECK_HEADER_MAX_FORWARDS;
    }
    output_text(to, has_max_forwards ? LITERAL("") : LITERAL("Max-Forwards: 70\r\n"));
    for (size_t i = 0; i < header_count; i++) {
        output_text(to, headers[i].name);
        output_text(to, LITERAL(": "));
        output_text(to, headers[i].value);
        output_text(to, LITERAL("\r\n"));
    }
    output_text(to, LITERAL("Content-Length: "));
    output_number(to, (uint32_t)body.size);
    output_text(to, LITERAL("\r\n\r\n"));
    output_text(to, body);
    return SIPCHECK_OK;
}
