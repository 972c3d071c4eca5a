/* The two requests that go one hop only, after their INVITE: RFC 3261 sections 9.1 and 17.1.1.3. */
#include "base/ascii.h"
#include "compose/lines.h"
#include "fields/lone.h"

/* Up to the headers in which the two differ. */
static bool output_head(const text_output *to, sipcheck_text method, const sipcheck_message *invite,
                        const message_core *core) {
    sipcheck_uri uri;
    if (sipcheck_request_uri(invite, &uri) != SIPCHECK_OK) {
        return false;
    }
    /* Not as a Request-URI should be, but just as the INVITE has it. */
    output_text(to, method);
    output_byte(to, ' ');
    output_text(to, uri.text);
    output_text(to, LITERAL(" SIP/2.0\r\n"));
    sipcheck_output_header(to, SIPCHECK_HEADER_VIA, core->via.text);
    sipcheck_cursor routes = sipcheck_values(invite, SIPCHECK_HEADER_ROUTE);
    sipcheck_value route;
    sipcheck_result result;
    while ((result = sipcheck_next_value(&routes, &route)) == SIPCHECK_OK) {
        sipcheck_output_header(to, SIPCHECK_HEADER_ROUTE, route.text);
    }
    sipcheck_output_header(to, SIPCHECK_HEADER_FROM, core->from.text);
    sipcheck_output_header(to, SIPCHECK_HEADER_TO, core->to.text);
    sipcheck_output_header(to, SIPCHECK_HEADER_CALL_ID, core->call_id.text);
    sipcheck_output_cseq(to, core->cseq.cseq.number.value, method);
    return result == SIPCHECK_END;
}

static bool may_be_in_cancel(const sipcheck_param *header) {
    const sipcheck_header_id id = sipcheck_header_lookup(header->name);
    sipcheck_value value;
    return id != SIPCHECK_HEADER_REQUIRE && id != SIPCHECK_HEADER_PROXY_REQUIRE &&
           (id == SIPCHECK_HEADER_OTHER || sipcheck_count_values(id, header->value, &value) > 0);
}

sipcheck_result sipcheck_build_cancel(const sipcheck_message *invite, const sipcheck_param *headers,
                                      size_t header_count, char *out, size_t capacity,
                                      size_t *size) {
    const text_output to = output_to(out, capacity, size);
    message_core core;
    if (invite->method != SIPCHECK_METHOD_INVITE) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    for (size_t i = 0; i < header_count; i++) {
        if (!may_be_in_cancel(&headers[i])) {
            return SIPCHECK_INVALID_ARGUMENT;
        }
    }
    if (!sipcheck_read_core(invite, &core) || !output_head(&to, LITERAL("CANCEL"), invite, &core)) {
        return output_refused(&to, SIPCHECK_MALFORMED);
    }
    const sipcheck_result result = sipcheck_output_rest(&to, headers, header_count, LITERAL(""));
    return result == SIPCHECK_OK ? output_result(&to) : output_refused(&to, result);
}

sipcheck_result sipcheck_build_ack(const sipcheck_message *invite, const sipcheck_message *response,
                                   char *out, size_t capacity, size_t *size) {
    const text_output to = output_to(out, capacity, size);
    message_core core;
    message_core answer;
    if (invite->method != SIPCHECK_METHOD_INVITE || response->status < 300 ||
        response->status > 699) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (!sipcheck_read_core(invite, &core) || !sipcheck_read_core(response, &answer)) {
        return SIPCHECK_MALFORMED;
    }
    if (!sipcheck_is_answer(&core, &answer)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    core.to = answer.to;
    if (!output_head(&to, LITERAL("ACK"), invite, &core)) {
        return output_refused(&to, SIPCHECK_MALFORMED);
    }
    sipcheck_output_credentials(&to, invite);
    sipcheck_output_rest(&to, NULL, 0, LITERAL(""));
    return output_result(&to);
}
