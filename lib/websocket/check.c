#include "websocket/check.h"

#include "base/ascii.h"
#include "index/index.h"
#include "websocket/rules.h"

#include <sipcheck/fields.h>

#include <string.h>

static bool ends_with(sipcheck_text text, sipcheck_text suffix) {
    return text.size >= suffix.size &&
           sipcheck_text_equal_nocase(text_between(text_end(text) - suffix.size, text_end(text)),
                                      suffix);
}

/* The start line with which `text` begins, or an absent text. */
static sipcheck_text leading_start_line(sipcheck_text text) {
    const char *end = memchr(text.data, '\r', text.size);
    const sipcheck_text line = end != NULL ? text_between(text.data, end) : text;
    const sipcheck_text status = LITERAL("SIP/2.0 ");
    const bool is_status_line =
        line.size >= status.size && memcmp(line.data, status.data, status.size) == 0;
    return is_status_line || ends_with(line, LITERAL(" SIP/2.0")) ? line : (sipcheck_text){0};
}

void sipcheck_check_websocket_end(const sipcheck_message *message, sipcheck_reporter *reporter) {
    if (message->fault != SIPCHECK_FAULT_NONE) {
        return;
    }
    const char *input = message->internal.input;
    const sipcheck_text after =
        text_between(input + message->consumed, input + message->internal.input_size);
    /* Without Content-Length, a second message passes for a body, but for one with no type. */
    const bool body_is_suspect = message->body.size > 0 &&
                                 !has_header(message, SIPCHECK_HEADER_CONTENT_LENGTH) &&
                                 !has_header(message, SIPCHECK_HEADER_CONTENT_TYPE);
    const sipcheck_text rest = text_trim(body_is_suspect ? message->body : after);
    if (rest.size == 0) {
        return;
    }
    const sipcheck_text line = leading_start_line(rest);
    if (line.data != NULL) {
        const sipcheck_draft draft = {.rule = WS_RULE(SECOND_MESSAGE),
                                      .at = line,
                                      .fix = "send each in a WebSocket message of its own"};
        sipcheck_report(reporter, &draft,
                        "a second SIP message follows in the same WebSocket message");
    } else if (!body_is_suspect) {
        const sipcheck_draft draft = {.rule = WS_RULE(TRAILING_BYTES),
                                      .at = after,
                                      .fix = "count Content-Length in bytes, or leave it out"};
        sipcheck_report(reporter, &draft,
                        "the WebSocket message is longer than Content-Length says, by %zu",
                        after.size);
    }
}

static void check_wss(const sipcheck_uri *uri, sipcheck_header_id id, size_t header_number,
                      sipcheck_reporter *reporter) {
    sipcheck_param transport;
    if (sipcheck_uri_find_param(uri, "transport", &transport) &&
        sipcheck_text_equal_nocase(transport.value, LITERAL("wss"))) {
        const sipcheck_draft draft = {.rule = WS_RULE(URI_WSS),
                                      .at = transport.value,
                                      .header = id,
                                      .header_number = header_number,
                                      .fix = "write transport=ws, also over TLS"};
        sipcheck_report(reporter, &draft, "\"wss\" is not a transport that a SIP URI can name");
    }
}

/* A browser has no address but the made-up one in its Via (RFC 7118 appendix B.1). */
static void check_contact(const sipcheck_value *contact, sipcheck_text own_host,
                          sipcheck_reporter *reporter) {
    const sipcheck_uri *uri = &contact->address.uri;
    if (ends_with(own_host, LITERAL(".invalid")) &&
        sipcheck_text_equal_nocase(uri->host, own_host) &&
        !sipcheck_uri_find_param(uri, "transport", NULL)) {
        const sipcheck_draft draft = {.rule = WS_RULE(CONTACT_TRANSPORT),
                                      .at = uri->text,
                                      .header = SIPCHECK_HEADER_CONTACT,
                                      .header_number = contact->header_index + 1,
                                      .fix = "add ;transport=ws to the URI"};
        sipcheck_report(reporter, &draft,
                        "this Contact can only be reached over WebSocket, but does not say so");
    }
}

static void check_uris(const sipcheck_message *message, sipcheck_text own_host,
                       sipcheck_reporter *reporter) {
    static const sipcheck_header_id routing[] = {SIPCHECK_HEADER_CONTACT, SIPCHECK_HEADER_ROUTE,
                                                 SIPCHECK_HEADER_RECORD_ROUTE,
                                                 SIPCHECK_HEADER_PATH};
    sipcheck_uri uri;
    if (sipcheck_request_uri(message, &uri) == SIPCHECK_OK) {
        check_wss(&uri, SIPCHECK_HEADER_OTHER, 0, reporter);
    }
    for (size_t i = 0; i < COUNT_OF(routing); i++) {
        sipcheck_cursor cursor = sipcheck_values(message, routing[i]);
        sipcheck_value value;
        for (sipcheck_result result;
             (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
            if (result != SIPCHECK_OK || value.view != SIPCHECK_VIEW_ADDRESS) {
                continue;
            }
            check_wss(&value.address.uri, routing[i], value.header_index + 1, reporter);
            if (routing[i] == SIPCHECK_HEADER_CONTACT) {
                check_contact(&value, own_host, reporter);
            }
        }
    }
}

/* Returns the sender's host. A response only echoes the Via, so it is not to blame. */
static sipcheck_text check_via(const sipcheck_message *message, sipcheck_reporter *reporter) {
    sipcheck_value top;
    if (!message->is_request ||
        sipcheck_first_value(message, SIPCHECK_HEADER_VIA, &top) != SIPCHECK_OK) {
        return (sipcheck_text){0};
    }
    const sipcheck_text transport = top.via.transport;
    if (!sipcheck_text_equal_nocase(transport, LITERAL("WS")) &&
        !sipcheck_text_equal_nocase(transport, LITERAL("WSS"))) {
        const sipcheck_draft draft = {.rule = WS_RULE(VIA_TRANSPORT),
                                      .at = transport,
                                      .header = SIPCHECK_HEADER_VIA,
                                      .header_number = top.header_index + 1,
                                      .fix = "write WS, or WSS over TLS"};
        sipcheck_report(reporter, &draft,
                        "the top Via says \"%.*s\", but the request came over WebSocket",
                        SIPCHECK_PRINTF_ARGS(transport));
    }
    return top.via.host;
}

void sipcheck_check_websocket_headers(const sipcheck_message *message,
                                      sipcheck_reporter *reporter) {
    check_uris(message, check_via(message, reporter), reporter);
}
