/* Headers that are out of place: RFC 3261 section 20, tables 2 and 3, and RFC 3428 section 4. */
#include "check/check.h"

enum {
    ACK = 1 << SIPCHECK_METHOD_ACK,
    BYE = 1 << SIPCHECK_METHOD_BYE,
    CANCEL = 1 << SIPCHECK_METHOD_CANCEL,
    MESSAGE = 1 << SIPCHECK_METHOD_MESSAGE,
    OPTIONS = 1 << SIPCHECK_METHOD_OPTIONS,
    REGISTER = 1 << SIPCHECK_METHOD_REGISTER,
    RESPONSES = 1 << IN_RESPONSE,
    REQUESTS = RESPONSES - 1,
    /* Of the methods of RFC 3261. */
    ALL_BUT_INVITE = ACK | BYE | CANCEL | OPTIONS | REGISTER
};

_Static_assert((int)SIPCHECK_METHOD_UPDATE < (int)IN_RESPONSE, "each method needs a bit");

const uint32_t sipcheck_placement[SIPCHECK_HEADER_ID_COUNT] = {
    [SIPCHECK_HEADER_ACCEPT] = ACK | CANCEL,
    [SIPCHECK_HEADER_ACCEPT_ENCODING] = ACK | CANCEL,
    [SIPCHECK_HEADER_ACCEPT_LANGUAGE] = ACK | CANCEL,
    [SIPCHECK_HEADER_ALERT_INFO] = ALL_BUT_INVITE,
    [SIPCHECK_HEADER_ALLOW] = ACK | CANCEL,
    [SIPCHECK_HEADER_AUTHENTICATION_INFO] = REQUESTS,
    [SIPCHECK_HEADER_AUTHORIZATION] = RESPONSES | HAS_MORE_RULES,
    [SIPCHECK_HEADER_CALL_INFO] = ACK | BYE | CANCEL,
    [SIPCHECK_HEADER_CONTACT] = BYE | CANCEL | MESSAGE,
    [SIPCHECK_HEADER_CONTENT_DISPOSITION] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_ENCODING] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_LANGUAGE] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_TYPE] = CANCEL,
    [SIPCHECK_HEADER_ERROR_INFO] = REQUESTS,
    [SIPCHECK_HEADER_EXPIRES] = ACK | BYE | CANCEL | OPTIONS,
    [SIPCHECK_HEADER_IN_REPLY_TO] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_MAX_FORWARDS] = RESPONSES,
    [SIPCHECK_HEADER_MIME_VERSION] = CANCEL,
    [SIPCHECK_HEADER_MIN_EXPIRES] = REQUESTS,
    [SIPCHECK_HEADER_ORGANIZATION] = ACK | BYE | CANCEL,
    [SIPCHECK_HEADER_PRIORITY] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_PROXY_AUTHENTICATE] = REQUESTS | HAS_MORE_RULES,
    [SIPCHECK_HEADER_PROXY_AUTHORIZATION] = CANCEL | RESPONSES | HAS_MORE_RULES,
    /* Section 8.2.2.3 lets the ACK of a 2xx repeat these two, though the table does not. */
    [SIPCHECK_HEADER_PROXY_REQUIRE] = CANCEL | RESPONSES,
    [SIPCHECK_HEADER_REQUIRE] = CANCEL,
    [SIPCHECK_HEADER_RECORD_ROUTE] = REGISTER,
    [SIPCHECK_HEADER_REPLY_TO] = ALL_BUT_INVITE,
    [SIPCHECK_HEADER_RETRY_AFTER] = REQUESTS,
    [SIPCHECK_HEADER_ROUTE] = RESPONSES,
    [SIPCHECK_HEADER_SERVER] = REQUESTS,
    [SIPCHECK_HEADER_SUBJECT] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_SUPPORTED] = ACK,
    [SIPCHECK_HEADER_UNSUPPORTED] = REQUESTS,
    [SIPCHECK_HEADER_WWW_AUTHENTICATE] = REQUESTS | HAS_MORE_RULES,
};

void sipcheck_report_out_of_place(check *c, size_t index) {
    sipcheck_header header;
    sipcheck_header_at(c->message, index, &header);
    rule_id rule = RULE_HEADER_NOT_FOR_METHOD;
    const char *place = sipcheck_method_name(c->message->method);
    if (!c->message->is_request) {
        rule = RULE_HEADER_NOT_FOR_RESPONSE;
        place = "a response";
    } else if ((sipcheck_placement[header.id] & REQUESTS) == REQUESTS) {
        rule = RULE_HEADER_NOT_FOR_REQUEST;
        place = "a request";
    }
    sipcheck_draft draft = sipcheck_draft_in(c, rule, header.id, header.name);
    draft.fix = "leave it out";
    if (rule == RULE_HEADER_NOT_FOR_METHOD && c->message->method == SIPCHECK_METHOD_MESSAGE) {
        draft.reference = "RFC 3428 section 4";
    }
    sipcheck_report(&c->reporter, &draft, "%s does not apply to %s, so receivers ignore it",
                    sipcheck_headers[header.id].info.name, place);
}
